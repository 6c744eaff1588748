// The board of a run: shows what the server sends, lets a player pick pieces and hexes, and replays rounds.
import { live, onEvent } from "../live.js";
import { fill, toast } from "../page.js";
import { watchData } from "../regions.js";
import { Board, fetchJson, words } from "./board.js";

const TOUCHABLE_PX = 22;
const frame = document.getElementById("board");
const slider = document.getElementById("replay");
let board;
let latest = 0;
let present; // the board as it is now
let past; // an earlier round, while the slider is on it
let reach; // of the chosen piece
let stopWatchingReach = () => {};
let isLoading = false;
let isStale = false;
let wantsPiece = false;

const viewedRound = () => (slider && latest && Number(slider.value) < latest ? Number(slider.value) : null);
const chosenPiece = () => board.state.pieces?.find((piece) => piece.id === board.pieceId);

// In turn, since unpacking a state takes a moment.
async function draw() {
  isStale = true;
  if (isLoading || !board || !present) return;
  isLoading = true;
  while (isStale) {
    isStale = false;
    const round = viewedRound();
    if (round && past?.round !== round) past = await fetchJson(`${frame.dataset.stateUrl}?round=${round}`);
    const state = round && past ? { ...past, latest: present.latest } : { ...present, reach };
    await board.show(state);
    showRound(state);
    if (wantsPiece && chosenPiece()) goToPiece();
    syncControls();
  }
  isLoading = false;
}

function hearBoard(data) {
  present = { ...data, pieces: data.piece_ids.map((id) => data[`piece ${id}`]) };
  draw();
}

function hearReach(data) {
  reach = data.reach;
  draw();
}

function showRound({ round, latest: newest, outcomes, reach }) {
  const wasFollowing = !viewedRound();
  latest = newest;
  Object.assign(frame.dataset, { round, reach: reach?.length ?? "" });
  if (!slider) return;
  slider.max = latest;
  slider.disabled = latest === 1;
  if (wasFollowing) slider.value = latest;
  const text = round < latest ? fill(words.past, { round, ...outcomes }) : words.now;
  slider.setAttribute("aria-valuetext", text);
  document.getElementById("replay-note").textContent = text;
}

function goToPiece() {
  wantsPiece = false;
  const { cell } = chosenPiece();
  if (board.viewport.scale < TOUCHABLE_PX && matchMedia("(pointer: coarse)").matches) {
    board.viewport.centreOn(...board.grid.centre(cell), TOUCHABLE_PX);
  }
  board.select(cell);
}

// The panels are replaced as the game moves, so the selection is written into them afresh.
function syncControls() {
  if (!board) return;
  const values = { cell: board.cell, piece: board.pieceId };
  for (const input of document.querySelectorAll("[data-selected]")) input.value = values[input.dataset.selected] ?? "";
  let verbs = [];
  for (const button of document.querySelectorAll("[data-piece]")) {
    const isChosen = Number(button.dataset.piece) === board.pieceId;
    button.setAttribute("aria-pressed", isChosen);
    if (isChosen) verbs = ["move", ...button.dataset.verbs.split(" ")];
  }
  for (const button of document.querySelectorAll("#piece-verbs [name=verb]"))
    button.hidden = !verbs.includes(button.value);
  for (const note of document.querySelectorAll("[data-chosen-piece]"))
    note.textContent = chosenPiece()?.name ?? note.dataset.chosenPiece;
  for (const fieldset of document.querySelectorAll("[data-not-in-replay]")) fieldset.disabled = viewedRound() !== null;
}

function choosePiece(id) {
  board.pieceId = id;
  wantsPiece = id !== null;
  reach = undefined;
  stopWatchingReach();
  stopWatchingReach = id ? watchData(`flood.reach?piece=${id}`, hearReach) : () => {};
  syncControls();
  draw();
}

// A tap on a stack picks the next piece in it, unless it is where the chosen piece is being sent.
function pickFrom(cell) {
  const stack =
    board.state.pieces?.filter((piece) => piece.cell === cell && (!live.role || piece.role_id === live.role)) ?? [];
  const at = stack.findIndex((piece) => piece.id === board.pieceId);
  if (stack.length && (at >= 0 || !chosenPiece())) choosePiece(stack[at + 1]?.id ?? null);
}

onEvent(({ type, payload }) => {
  if (type === "flood.round" || type === "clock.started") {
    for (const refusal of document.querySelectorAll("[data-errors]")) refusal.replaceChildren();
  }
  // On a phone the log is out of sight, below the commands.
  const isOwn = type === "flood.order" && payload.order.role_id === live.role && !payload.is_automatic;
  if (isOwn || type === "flood.news" || type === "flood.ruling") toast(payload.story);
});
document.addEventListener("drillhall:refreshed", syncControls);
document.addEventListener("click", ({ target }) => {
  const id = Number(target.closest("[data-piece]")?.dataset.piece);
  if (id && board) choosePiece(id === board.pieceId ? null : id);
});
slider?.addEventListener("input", draw);

watchData("flood.board", hearBoard);
Board.open(frame).then((opened) => {
  board = Object.assign(opened, { roleId: live.role, onSelect: syncControls, onActivate: pickFrom });
  draw();
});
