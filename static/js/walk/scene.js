// The first-person view, in plain WebGL 1. Surfaces are patterned in the shader, so it needs no pictures.
import { FLOATS, floorMesh, movingMesh } from "./meshes.js";

const EYE_M = 1.62;
const [NEAR_M, FAR_M] = [0.08, 400];
const [SKY, SMOKE] = [
  [0.7, 0.81, 0.92],
  [0.33, 0.32, 0.31],
];
const VERTEX = `
attribute vec3 position, normal, colour;
attribute float material;
uniform vec3 eye, right, up, ahead;
uniform vec2 focal;
varying vec3 at, facing, paint, offset;
varying float kind;
void main() {
  at = position; facing = normal; paint = colour; kind = material; offset = position - eye;
  float depth = dot(offset, ahead);
  gl_Position = vec4(focal * vec2(dot(offset, right), dot(offset, up)),
    (depth * ${FAR_M + NEAR_M} - ${2 * FAR_M * NEAR_M}.0) / ${FAR_M - NEAR_M}, depth);
}`;
const FRAGMENT = `
precision highp float;
uniform vec3 haze;
uniform vec4 smokeBox;
uniform float sight, smokeSight;
varying vec3 at, facing, paint, offset;
varying float kind;
bool is(float number) { return abs(kind - number) < 0.5; }
float joint(vec2 point, float size, float width) {
  vec2 gap = abs(fract(point / size) - 0.5) * size;
  return 1.0 - smoothstep(0.0, width, size / 2.0 - max(gap.x, gap.y));
}
void main() {
  float far = length(offset), blur = 0.012 + 0.004 * far, crisp = 1.0 / (1.0 + 0.12 * far);
  vec3 shade = paint;
  // Each way that a wall can face has its own brightness, so corners show.
  float light = 0.74 + 0.17 * facing.x + 0.08 * facing.z + 0.14 * max(facing.y, 0.0);
  light += 0.22 * abs(dot(facing, offset)) / (far + 0.05 * far * far * far);
  if (is(1.0)) {
    shade *= at.y < 0.12 ? vec3(0.35, 0.33, 0.33) : at.y < 1.0 ? vec3(0.72, 0.8, 0.84) : vec3(1.0);
    light *= 0.86 + 0.14 * smoothstep(0.0, 0.6, at.y) - 0.16 * smoothstep(2.4, 3.0, at.y);
  }
  if (is(2.0)) shade *= 1.0 - 0.3 * crisp * joint(at.xz, 0.6, blur);
  if (is(4.0)) shade *= 1.0 - 0.35 * crisp * joint(at.xz, 1.5, blur);
  if (is(3.0)) {
    vec2 lamp = abs(mod(at.xz, 3.0) - 1.5);
    shade *= 1.0 - 0.2 * crisp * joint(at.xz, 0.6, blur);
    if (max(lamp.x, lamp.y) < 0.3) { shade = vec3(1.0, 0.99, 0.92); light = 1.2; }
  }
  if (is(6.0) && fract((at.x + at.z * 0.7 + at.y) * 1.6) < 0.5) shade = vec3(1.0);
  float seen = exp(-pow(far / sight, 1.4));
  if (is(5.0)) { light = 1.1; seen = sqrt(seen); }
  shade = mix(haze, shade * light, seen);
  // Smoke that is seen from outside, through a door: by the share of the ray that lies in its box.
  vec4 cuts = (smokeBox - (at - offset).xzxz) / (offset.xzxz + 1e-5);
  vec2 enters = min(cuts.xy, cuts.zw), leaves = max(cuts.xy, cuts.zw);
  float smoky = min(1.0, min(leaves.x, leaves.y)) - max(0.0, max(enters.x, enters.y));
  if (smoky > 0.0) shade = mix(vec3(${SMOKE}), shade, exp(-pow(smoky * far / smokeSight, 1.4)));
  gl_FragColor = vec4(shade, 1.0);
}`;

function link(gl) {
  const program = gl.createProgram();
  for (const [type, source] of [
    [gl.VERTEX_SHADER, VERTEX],
    [gl.FRAGMENT_SHADER, FRAGMENT],
  ]) {
    const shader = gl.createShader(type);
    gl.shaderSource(shader, source);
    gl.compileShader(shader);
    gl.attachShader(program, shader);
  }
  gl.linkProgram(program);
  return gl.getProgramParameter(program, gl.LINK_STATUS) ? program : null;
}

export class Scene {
  // Null where the browser cannot do it.
  static on(canvas) {
    const gl = canvas.getContext("webgl");
    const program = gl && link(gl);
    return program && new Scene(canvas, gl, program);
  }

  constructor(canvas, gl, program) {
    Object.assign(this, { canvas, gl, program, floors: new Map(), moving: gl.createBuffer() });
    gl.useProgram(program);
    gl.enable(gl.DEPTH_TEST);
  }

  #load(buffer, numbers) {
    const { gl } = this;
    gl.bindBuffer(gl.ARRAY_BUFFER, buffer);
    gl.bufferData(gl.ARRAY_BUFFER, new Float32Array(numbers), gl.DYNAMIC_DRAW);
    return [buffer, numbers.length / FLOATS];
  }

  #triangles([buffer, count]) {
    const { gl } = this;
    gl.bindBuffer(gl.ARRAY_BUFFER, buffer);
    ["position", "normal", "colour", "material"].forEach((name, number) => {
      const place = gl.getAttribLocation(this.program, name);
      gl.enableVertexAttribArray(place);
      gl.vertexAttribPointer(place, name === "material" ? 1 : 3, gl.FLOAT, false, 4 * FLOATS, 12 * number);
    });
    gl.drawArrays(gl.TRIANGLES, 0, count);
  }

  draw(walker) {
    const { canvas, gl } = this;
    const density = Math.min(1.5, devicePixelRatio);
    const [width, height] = [canvas.clientWidth, canvas.clientHeight].map((px) => Math.round(px * density));
    if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
    const [cos, sin, level, tilt] = [
      Math.cos(walker.facing),
      Math.sin(walker.facing),
      Math.cos(walker.pitch),
      Math.sin(walker.pitch),
    ];
    const focalPx = Math.min(0.62 * Math.max(width, 1.1 * height), 0.95 * height);
    this.view = {
      eye: [walker.at[0], EYE_M, walker.at[1]],
      right: [-sin, 0, cos],
      up: [-cos * tilt, level, -sin * tilt],
      ahead: [cos * level, tilt, sin * level],
      focal: [(2 * focalPx) / width, (2 * focalPx) / height],
      haze: walker.isInSmoke ? SMOKE : SKY,
      sight: [walker.isInSmoke ? walker.sightM : 140],
      smokeBox: walker.isInSmoke ? [0, 0, 0, 0] : walker.smokeBox,
      smokeSight: [walker.sightM],
    };
    for (const [name, values] of Object.entries(this.view))
      gl[`uniform${values.length}fv`](gl.getUniformLocation(this.program, name), values);
    gl.viewport(0, 0, width, height);
    gl.clearColor(...this.view.haze, 1);
    gl.clear(gl.COLOR_BUFFER_BIT | gl.DEPTH_BUFFER_BIT);
    if (!this.floors.has(walker.level))
      this.floors.set(walker.level, this.#load(gl.createBuffer(), floorMesh(walker.model, walker.level)));
    this.#triangles(this.floors.get(walker.level));
    this.#triangles(this.#load(this.moving, movingMesh(walker)));
  }

  // Where a point shows, in CSS pixels; null if it is behind the eye.
  toScreen(x, height, y) {
    const { eye, right, up, ahead, focal } = this.view;
    const along = (axis) => (x - eye[0]) * axis[0] + (height - eye[1]) * axis[1] + (y - eye[2]) * axis[2];
    const depth = along(ahead);
    if (depth < 0.3) return null;
    return [
      (this.canvas.clientWidth * (1 + (focal[0] * along(right)) / depth)) / 2,
      (this.canvas.clientHeight * (1 - (focal[1] * along(up)) / depth)) / 2,
    ];
  }
}
