// Keys, a mouse and thumbs, turned into movement.
const [WALK_M_S, RUN_M_S, TURN_RAD_S] = [2.6, 4.4, 2];
const KEYS = {
  KeyW: [0, -1],
  ArrowUp: [0, -1],
  KeyS: [0, 1],
  ArrowDown: [0, 1],
  KeyA: [-1, 0],
  KeyD: [1, 0],
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
};
const TURNS = ["ArrowLeft", "ArrowRight"];

function onDrag(element, listener, onEnd = () => {}) {
  element.addEventListener("pointerdown", (down) => {
    element.setPointerCapture(down.pointerId);
    let last = down;
    listener(down, down);
    element.onpointermove = (event) => {
      if (event.pointerId !== down.pointerId) return;
      listener(event, last);
      last = event;
    };
    element.onlostpointercapture = () => {
      element.onpointermove = null;
      onEnd();
    };
  });
}

export class Controls {
  held = new Set();
  stick = [0, 0];
  goal = null; // a spot tapped on the plan

  constructor(frame, walker) {
    this.walker = walker;
    frame.addEventListener("keydown", (event) => {
      this.isRunning = event.shiftKey;
      if (!KEYS[event.code] || event.target.matches("select, input") || event.ctrlKey || event.metaKey) return;
      event.preventDefault();
      this.held.add(event.code);
    });
    addEventListener("keyup", (event) => {
      this.isRunning = event.shiftKey;
      this.held.delete(event.code);
    });
    addEventListener("blur", () => this.held.clear());
    onDrag(frame.querySelector("[data-view=eyes]"), (event, last) => {
      walker.facing += (event.clientX - last.clientX) * 0.006;
      walker.pitch = Math.max(-1, Math.min(0.8, walker.pitch - (event.clientY - last.clientY) * 0.004));
    });
    const pad = frame.querySelector(".walk-stick");
    const tilt = (across, down) => {
      this.stick = [across, down].map((each) => each / Math.max(1, Math.hypot(across, down)));
      pad.firstElementChild.style.translate = this.stick.map((each) => `${each * 60}%`).join(" ");
    };
    onDrag(
      pad,
      ({ clientX, clientY }) => {
        const { x, y, width } = pad.getBoundingClientRect();
        tilt((2 * (clientX - x)) / width - 1, (2 * (clientY - y)) / width - 1);
      },
      () => tilt(0, 0),
    );
  }

  #towardsGoal(seconds) {
    const { walker, goal } = this;
    const [before, dx, dy] = [walker.at, goal[0] - walker.at[0], goal[1] - walker.at[1]];
    const share = Math.min(1, (RUN_M_S * seconds) / Math.hypot(dx, dy));
    if (Math.hypot(dx, dy) > 0.05) walker.facing = Math.atan2(dy, dx);
    walker.move(dx * share, dy * share);
    if (share === 1 || Math.hypot(walker.at[0] - before[0], walker.at[1] - before[1]) < 0.1 * RUN_M_S * seconds)
      this.goal = null;
  }

  // From above, the keys and the stick go by the compass; in first person, by the way one faces.
  apply(seconds, isFromAbove) {
    const { walker } = this;
    let [across, down] = this.stick;
    for (const code of this.held) {
      if (!isFromAbove && TURNS.includes(code)) walker.facing += KEYS[code][0] * TURN_RAD_S * seconds;
      else [across, down] = [across + KEYS[code][0], down + KEYS[code][1]];
    }
    if (!across && !down) return this.goal && seconds && this.#towardsGoal(seconds);
    this.goal = null;
    const angle = Math.atan2(down, across) + (isFromAbove ? 0 : walker.facing + Math.PI / 2);
    const metres = Math.min(1, Math.hypot(across, down)) * (this.isRunning ? RUN_M_S : WALK_M_S) * seconds;
    if (isFromAbove) walker.facing = angle;
    walker.move(metres * Math.cos(angle), metres * Math.sin(angle));
  }
}
