// A role's mail as it arrives: unread marks on every tab, new rows, and read receipts.
import { command, formData } from "./commands.js";
import { live, onEvent } from "./live.js";
import { elementFrom, pageData, say, toast } from "./page.js";

const MOST_COUNTED = 99;
const MOST_REMEMBERED = 20;
// The frame lists only the newest; a page of mail adds those that it shows.
const unread = new Set(pageData("unread-seqs"));
const read = new Set();
const reported = new Set();
const arrived = []; // a folder that is being fetched may miss these
const title = document.title;
const mailList = () => document.getElementById("mail-list");

function drawUnread() {
  const count = unread.size > MOST_COUNTED ? `${MOST_COUNTED}+` : unread.size;
  for (const badge of document.querySelectorAll("[data-count=inbox]")) badge.textContent = count || "";
  document.title = count ? `(${count}) ${title}` : title;
  for (const row of mailList()?.children ?? []) row.classList.toggle("is-unread", unread.has(Number(row.dataset.seq)));
}

function addRow(event) {
  const list = mailList();
  const isSent = event.payload.role_id === live.role;
  const isNewest = event.seq > Number(list?.firstElementChild?.dataset.seq ?? 0);
  if (isNewest && list?.dataset.takes === (isSent ? "sent" : "inbox")) list.prepend(elementFrom(event.html));
}

function reportReading() {
  const thread = document.getElementById("thread");
  if (!thread?.dataset.readUrl || document.hidden) return;
  const shown = [...thread.querySelectorAll("[data-seq]")].map((letter) => Number(letter.dataset.seq));
  const seqs = shown.filter((seq) => unread.has(seq) && !reported.has(seq));
  for (const seq of seqs) reported.add(seq);
  if (seqs.length) command(thread.dataset.readUrl, formData({ seqs: seqs.join() }));
}

// Assets go to one recipient, so with several the sender is asked which.
function offerRecipients() {
  const form = document.getElementById("compose");
  if (!form) return;
  const chosen = [...form.querySelectorAll("[name=to]:checked")].map((box) => box.value);
  form.classList.toggle("to-several", chosen.length > 1);
  for (const option of form.querySelectorAll(".consignment option:not([value=''])")) {
    option.hidden = option.disabled = !chosen.includes(option.value);
    if (option.hidden && option.selected) option.parentElement.value = "";
  }
}

function takeInPage() {
  for (const seq of pageData("unread-shown") ?? []) {
    if (!read.has(seq)) unread.add(seq);
  }
  arrived.forEach(addRow);
  drawUnread();
  reportReading();
  offerRecipients();
}

onEvent((event) => {
  const { payload } = event;
  if (event.type === "message.read") {
    unread.delete(payload.message);
    read.add(payload.message);
  }
  if (event.type === "message.sent" || event.type === "inject.sent") {
    addRow(event);
    arrived.push(event);
    if (arrived.length > MOST_REMEMBERED) arrived.shift();
    if (payload.role_id !== live.role) {
      unread.add(event.seq);
      toast(say("newMail", payload));
    }
  }
  drawUnread();
});

document.addEventListener("visibilitychange", reportReading);
document.addEventListener("change", offerRecipients);
document.addEventListener("drillhall:refreshed", takeInPage);
takeInPage();
