// The pipes of a drawing. The browser lays out its boxes, so that any name fits, and the pipes are drawn between them.

import { fill, svg } from "../../dom.js";

/** @typedef {{ left: number, right: number, top: number, bottom: number, x: number, y: number }} Box With its middle. */
/** @typedef {[x: number, y: number][]} Path */
/** @typedef {(from: Box, to: Box, rem: number) => Path} Course */
/** @typedef {{ carries: string, from: Element, to: Element, wide: Course, narrow?: Course }} Pipe */

/** The least room for a box and the gap beside it, in rem. */
const COLUMN = 9.8;

/** @param {Box} box @param {number} share */
const across = (box, share) => box.left + share * (box.right - box.left);

/** To a neighbour in the same row or column. @type {Course} */
export function straight(from, to) {
  if (to.top >= from.bottom)
    return [
      [to.x, from.bottom],
      [to.x, to.top],
    ];
  if (to.bottom <= from.top)
    return [
      [to.x, from.top],
      [to.x, to.bottom],
    ];
  return to.x > from.x
    ? [
        [from.right, to.y],
        [to.left, to.y],
      ]
    : [
        [from.left, to.y],
        [to.right, to.y],
      ];
}

/** Up or down to another row, into the side of a box if it stands in another column. @param {number} share @returns {Course} */
export const riser = (share) => (from, to) => {
  const [down, x] = [to.top >= from.bottom, across(to, share)];
  const end = /** @type {[number, number]} */ ([x, down ? to.top : to.bottom]);
  if (x > from.left && x < from.right) return [[x, down ? from.bottom : from.top], end];
  return [[x < from.left ? from.left : from.right, from.y], [x, from.y], end];
};

/** From the turbine down to a heater, which may stand under one of its neighbours. @type {Course} */
export function bleed(from, to, rem) {
  if (to.x > from.left && to.x < from.right)
    return [
      [to.x, from.bottom],
      [to.x, to.top],
    ];
  const [start, end] = to.x < from.left ? [from.left + rem, across(to, 0.7)] : [from.right - rem, across(to, 0.3)];
  const level = (from.bottom + to.top) / 2 - rem / 4;
  return [
    [start, from.bottom],
    [start, level],
    [end, level],
    [end, to.top],
  ];
}

/** Under a row. @param {number} depth In rem. @returns {Course} */
export const under = (depth) => (from, to, rem) => {
  const [start, end] = to.x > from.x ? [across(from, 0.7), across(to, 0.3)] : [across(from, 0.3), across(to, 0.7)];
  const level = Math.max(from.bottom, to.bottom) + depth * rem;
  return [
    [start, from.bottom],
    [start, level],
    [end, level],
    [end, to.bottom],
  ];
};

/** Beside a column. @param {number} offset In rem; negative for the left. @returns {Course} */
export const beside = (offset) => (from, to, rem) => {
  const side = offset < 0 ? "left" : "right";
  const [x, shift] = [from[side] + offset * rem, to.y > from.y ? 0.6 * rem : -0.6 * rem];
  return [
    [from[side], from.y + shift],
    [x, from.y + shift],
    [x, to.y - shift],
    [to[side], to.y - shift],
  ];
};

/** @param {string} carries @param {Path} path */
function drawn(carries, path) {
  const [[x0, y0], [x, y]] = path.slice(-2);
  const [dx, dy] = [Math.sign(x - x0), Math.sign(y - y0)];
  const [baseX, baseY] = [x - 8 * dx, y - 8 * dy];
  return svg(
    "g",
    { class: `pipe ${carries}` },
    svg("polyline", { points: [...path.slice(0, -1), [baseX, baseY]].join(" ") }),
    svg("polygon", { points: `${x},${y} ${baseX + 5 * dy},${baseY + 5 * dx} ${baseX - 5 * dy},${baseY - 5 * dx}` }),
  );
}

class DrawingElement extends HTMLElement {
  /** @type {Pipe[]} */
  pipes = [];
  /** How many boxes its longest row has. With less room than they need, all stand in one column. */
  columns = 0;
  canvas = svg("svg", { class: "pipes", "aria-hidden": "true" });
  // Drawing may change its height, which an observer must not do at once.
  resizing = new ResizeObserver(() => requestAnimationFrame(() => this.draw()));

  connectedCallback() {
    this.draw();
    this.resizing.observe(this);
  }

  disconnectedCallback() {
    this.resizing.disconnect();
  }

  draw() {
    if (!this.isConnected) return;
    const rem = parseFloat(getComputedStyle(document.documentElement).fontSize);
    const narrow = this.columns > 0 && this.clientWidth < (Math.max(4, this.columns) * COLUMN - 1.5) * rem;
    this.classList.toggle("narrow", narrow);
    const origin = this.getBoundingClientRect();
    const box = (/** @type {Element} */ element) => {
      const { x, y, width, height } = element.getBoundingClientRect();
      const [left, top] = [x - origin.x, y - origin.y];
      return { left, top, right: left + width, bottom: top + height, x: left + width / 2, y: top + height / 2 };
    };
    const draw = (/** @type {Pipe} */ pipe) =>
      drawn(pipe.carries, (narrow ? (pipe.narrow ?? straight) : pipe.wide)(box(pipe.from), box(pipe.to), rem));
    fill(this.canvas, this.pipes.map(draw));
  }
}
customElements.define("kalor-drawing", DrawingElement);

/** @param {string} className @param {Element[]} boxes @param {Pipe[]} pipes */
export function drawing(className, boxes, pipes, columns = 0) {
  const element = Object.assign(new DrawingElement(), { className, pipes, columns });
  element.style.setProperty("--columns", String(columns));
  fill(element, element.canvas, boxes);
  return element;
}

/** One entry of a drawing's legend. @param {string} carries */
export const pipeSample = (carries) =>
  svg(
    "svg",
    { viewBox: "0 0 30 12", "aria-hidden": "true" },
    drawn(carries, [
      [0, 6],
      [30, 6],
    ]),
  );
