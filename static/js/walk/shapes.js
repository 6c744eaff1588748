// What things look like, as upright boxes. Sizes are in metres, and colours are red, green and blue.
export const MATERIAL = { plain: 0, wall: 1, tiles: 2, ceiling: 3, ground: 4, glow: 5, stripes: 6 };
export const COLOUR = {
  red: [0.78, 0.1, 0.08],
  green: [0.1, 0.75, 0.35],
  dark: [0.13, 0.14, 0.16],
  steel: [0.55, 0.58, 0.6],
  dullSteel: [0.48, 0.5, 0.53],
  amber: [0.95, 0.68, 0.05],
  skin: [0.78, 0.58, 0.45],
  cloth: [0.2, 0.32, 0.55],
  plaster: [0.9, 0.87, 0.8],
  timber: [0.42, 0.3, 0.2],
  white: [1, 1, 1],
  signBlue: [0.1, 0.45, 0.85],
  vest: [0.85, 0.9, 0.1],
  lockedDoor: [0.5, 0.12, 0.1],
  ground: [0.5, 0.51, 0.5],
  tiles: [0.56, 0.6, 0.63],
  ceiling: [0.85, 0.85, 0.83],
};
const { red, green, dark, steel, dullSteel, amber, skin, cloth, plaster, timber, white, signBlue, vest } = COLOUR;
const { glow } = MATERIAL;
const STAIR_COUNT = 10;

// A box is `length` along its heading and `width` across it. Its middle is `ahead` of the thing's.
function stair(number) {
  const colour = number % 2 ? steel : dullSteel;
  return { ahead: 0.4 + 0.22 * number, length: 0.22, width: 1.2, bottom: 0, top: 0.19 * (number + 1), colour };
}

export const ITEMS = {
  extinguisher: Object.values({
    bottle: { length: 0.16, width: 0.16, bottom: 0.5, top: 1, colour: red },
    neck: { length: 0.06, width: 0.06, bottom: 1, top: 1.12, colour: dark },
    handle: { ahead: 0.06, length: 0.18, width: 0.04, bottom: 1.1, top: 1.14, colour: dark },
    label: { length: 0.165, width: 0.165, bottom: 0.7, top: 0.8, colour: plaster },
  }),
  hydrant: Object.values({
    post: { length: 0.24, width: 0.24, bottom: 0, top: 0.7, colour: red },
    outlets: { length: 0.46, width: 0.12, bottom: 0.42, top: 0.56, colour: red },
    cap: { length: 0.3, width: 0.3, bottom: 0.7, top: 0.78, colour: steel },
  }),
  shutoff: Object.values({
    pipe: { length: 0.06, width: 0.06, bottom: 0, top: 3, colour: steel },
    cabinet: { length: 0.45, width: 0.25, bottom: 1, top: 1.6, colour: amber },
    lever: { length: 0.08, width: 0.34, bottom: 1.2, top: 1.42, colour: red },
  }),
  hazard: Object.values({
    bag: { length: 0.7, width: 0.35, bottom: 0, top: 0.45, colour: dark },
    handle: { length: 0.3, width: 0.05, bottom: 0.45, top: 0.55, colour: dark },
    band: { length: 0.72, width: 0.37, bottom: 0.18, top: 0.28, colour: amber, material: glow },
  }),
  casualty: Object.values({
    trunk: { length: 0.65, width: 0.42, bottom: 0, top: 0.24, colour: cloth },
    legs: { ahead: -0.72, length: 0.8, width: 0.32, bottom: 0, top: 0.17, colour: dark },
    head: { ahead: 0.46, length: 0.22, width: 0.2, bottom: 0, top: 0.22, colour: skin },
  }),
  stairs: Array.from({ length: STAIR_COUNT }, (_, number) => stair(number)),
  place: Object.values({
    pole: { length: 0.05, width: 0.05, bottom: 0, top: 2, colour: steel },
    sign: { length: 0.45, width: 0.07, bottom: 1.7, top: 2.15, colour: signBlue, material: glow },
  }),
};

export const PERSON = Object.values({
  legs: { length: 0.22, width: 0.36, bottom: 0, top: 0.85, colour: dark },
  vest: { length: 0.26, width: 0.5, bottom: 0.85, top: 1.48, colour: vest },
  stripe: { length: 0.27, width: 0.51, bottom: 1.08, top: 1.16, colour: plaster, material: glow },
  head: { ahead: 0.02, length: 0.2, width: 0.19, bottom: 1.5, top: 1.7, colour: skin },
  helmet: { ahead: 0.03, length: 0.3, width: 0.25, bottom: 1.68, top: 1.8, colour: plaster },
});

export const BARRIER_POST = Object.values({
  pole: { length: 0.08, width: 0.08, bottom: 0, top: 1.1, colour: steel },
  foot: { length: 0.35, width: 0.35, bottom: 0, top: 0.06, colour: dark },
});

// One of the two strokes of an arrow on the floor.
export const WAY_STROKE = [
  { ahead: 0.1, length: 0.24, width: 0.05, bottom: 0, top: 0.02, colour: green, material: glow },
];

export function doorPost(wallThickness, height) {
  return [{ length: 0.09, width: wallThickness + 0.05, bottom: 0, top: height, colour: timber }];
}

// Green with an arrow pointing down, or red with a bar. It shows on both sides of the wall.
export function exitSign(wallThickness, isOpen) {
  const width = wallThickness + 0.3;
  const plate = { length: 0.6, width, bottom: 2.28, top: 2.5, colour: isOpen ? green : red, material: glow };
  const mark = { width: width + 0.02, colour: white, material: glow };
  if (!isOpen) return [plate, { ...mark, length: 0.35, bottom: 2.36, top: 2.42 }];
  const shaft = { ...mark, length: 0.05, bottom: 2.39, top: 2.47 };
  const head = [0, 1, 2, 3, 4].map((row) => {
    return { ...mark, length: 0.02 + 0.04 * row, bottom: 2.31 + 0.016 * row, top: 2.326 + 0.016 * row };
  });
  return [plate, shaft, ...head];
}
