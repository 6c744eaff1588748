// A mission: reports the player's steps, hears where the others are, and sends what the player does.
import { command, formData, post } from "../commands.js";
import { pageData, say, sleep, toast } from "../page.js";
import { watchData } from "../regions.js";
import { isClear } from "./geometry.js";
import { WalkView } from "./view.js";
import { Walker } from "./walker.js";

const REPORT_MS = 500;
const STEP_M = 0.5;
const MOST_STEPS = 300;
const BARRIER_AHEAD_M = 1.2;
const MOST_OTHERS = 40;
const SNAP_RAD = Math.PI / 12;

export function show(element, model) {
  const setup = pageData("mission");
  const walker = new Walker(model);
  const view = new WalkView(element.querySelector(".walk"), walker);
  const [barrierButton, liftButton] = ["barrier", "lift"].map((deed) => element.querySelector(`[data-deed=${deed}]`));
  const snapped = () => Math.round(walker.facing / SNAP_RAD) * SNAP_RAD;
  const here = () => [walker.level, ...walker.at.map((metres) => +metres.toFixed(2))];
  const asked = new Set();
  let [steps, stepCount, noted, before] = [[], setup.step_count, setup.at, setup.at];
  let reporting = Promise.resolve();
  let reportedFacing = null;
  let inSight = setup.casualties;
  let found = [];

  // The server joins steps with straight lines, so one is noted before any corner would be cut.
  function note(isForced) {
    const now = here();
    if (now[0] === noted[0] && !isClear(walker.solid, noted.slice(1), now.slice(1))) steps.push((noted = before));
    const isFar = Math.hypot(now[1] - noted[1], now[2] - noted[2]) >= STEP_M;
    if ((isForced || isFar) && now.join() !== noted.join()) steps.push((noted = now));
    before = now;
  }

  function showCasualties() {
    const byId = new Map([...inSight, ...found].map((casualty) => [casualty.id, casualty]));
    walker.casualties = [...byId.values()];
  }

  function showProgress({ barriers, used }) {
    Object.assign(walker, { barriers, used: new Set(used) });
    if (barrierButton) barrierButton.textContent = say("barriersLeft", { n: setup.most_barriers - barriers.length });
  }

  function showOthers(others) {
    const drawn = new Map(walker.others.map((other) => [other.id, other]));
    const gap = ([, , [, x, y]]) => Math.hypot(x - walker.at[0], y - walker.at[1]);
    const nearest = others.sort((one, other) => gap(one) - gap(other)).slice(0, MOST_OTHERS);
    walker.others = nearest.map(([id, name, [level, ...goal], facing]) => {
      const at = drawn.get(id)?.level === level ? drawn.get(id).at : goal;
      return { id, name, level, at, goal, facing };
    });
    element.dataset.others = walker.others.map((other) => other.name);
  }

  function hearScene(scene) {
    const keys = Object.keys(scene).filter((key) => key.startsWith("walker ") && scene[key][0] !== setup.walker);
    showOthers(keys.map((key) => scene[key]));
    showProgress(scene);
    found = scene.found;
    showCasualties();
  }

  // The result has been sent, and takes the place of the building.
  function leaveIfOver() {
    if (document.getElementById("outcome").hidden || !element.isConnected) return;
    stopWatching();
    document.getElementById("playing").remove();
    scrollTo(0, 0);
  }

  async function report() {
    note(true);
    const { facing } = walker;
    if (!steps.length && facing === reportedFacing) return;
    const sent = steps.slice(0, MOST_STEPS);
    const answer = await post(
      element.dataset.walkUrl,
      formData({ first: stepCount, facing, steps: sent.join(" ") }),
      "steps",
    );
    if (!answer || answer.errors) return;
    const isAccepted = answer.step_count === stepCount + sent.length;
    [steps, stepCount] = [isAccepted ? steps.slice(sent.length) : [], answer.step_count];
    if (!isAccepted) walker.place((noted = before = answer.at));
    reportedFacing = facing;
    inSight = answer.casualties;
    showCasualties();
  }

  const reportInTurn = () => (reporting = reporting.then(report));

  async function act(values) {
    await reportInTurn();
    const answer = await command(element.dataset.actUrl, formData(values));
    for (const text of Object.values(answer.errors ?? {}).flat()) toast(text);
  }

  function follow(seconds) {
    for (const other of walker.others) {
      const share =
        Math.hypot(other.goal[0] - other.at[0], other.goal[1] - other.at[1]) < 0.05 ? 1 : Math.min(1, 4 * seconds);
      other.at =
        share === 1 ? other.goal : other.at.map((metres, axis) => metres + share * (other.goal[axis] - metres));
    }
    const [cos, sin, half] = [Math.cos(snapped()), Math.sin(snapped()), setup.barrier_m / 2];
    const [x, y] = [walker.at[0] + BARRIER_AHEAD_M * cos, walker.at[1] + BARRIER_AHEAD_M * sin];
    walker.ghost = walker.barriers.length < setup.most_barriers && [
      x + half * sin,
      y - half * cos,
      x - half * sin,
      y + half * cos,
    ];
    for (const item of walker.itemsHere) {
      if (!setup.goals.includes(item.id) || walker.used.has(item.id) || asked.has(item.id) || !walker.sees(item, 1.5))
        continue;
      asked.add(item.id);
      act({ deed: "use", item: item.id }).then(() => setTimeout(() => asked.delete(item.id), 3000));
    }
  }

  walker.place(setup.at);
  walker.onStep = note;
  showOthers(setup.others);
  showProgress(setup);
  showCasualties();
  const stopWatching = watchData(`mission.scene?sortie=${setup.sortie}`, hearScene);
  Object.assign(view, {
    onFrame: follow,
    onUse: (item) => act({ deed: "use", item: item.id }),
    isFrozen: () => document.body.dataset.clock !== "running",
  });
  if (barrierButton) {
    barrierButton.onclick = () => act({ deed: "barrier", facing: snapped() });
    liftButton.onclick = () => act({ deed: "lift" });
    element.addEventListener("keydown", ({ code, repeat }) => code === "KeyB" && !repeat && barrierButton.click());
  }
  document.addEventListener("drillhall:refreshed", leaveIfOver);
  leaveIfOver();
  (async () => {
    while (element.isConnected) await Promise.all([document.hidden || reportInTurn(), sleep(REPORT_MS)]);
  })();
}
