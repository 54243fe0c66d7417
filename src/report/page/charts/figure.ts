import * as Plot from '@observablehq/plot';
import { formatNumber, digitsFor } from '../../format.js';
import { fill, h, type Child } from '../dom.js';
import type { Part } from '../page.js';
import type { View } from '../view.js';

export interface Drawing {
  content: Child[];
  legend?: Child[];
  caption: string;
}

/**
 * A titled chart, drawn again whenever one of its controls changes. It is left out while `draw`
 * returns nothing.
 */
export function figure<V = View>(
  title: string,
  draw: (view: V, width: number) => Drawing | undefined,
  controls: HTMLElement[] = [],
): Part<V> {
  const [body, legend] = [h('div'), h('div', { class: 'legend' })];
  const caption = h('figcaption');
  const bar = h('div', { class: 'controls' }, ...controls);
  const head = h('div', { class: 'figure-head' }, h('h3', {}, title), bar);
  const element = h('figure', { 'aria-label': title, hidden: true }, head, body, legend, caption);

  let latest: V;
  const redraw = (view = latest) => {
    latest = view;
    element.hidden = false;
    const drawing = draw(view, body.clientWidth);
    element.hidden = !drawing;
    fill(body, ...(drawing?.content ?? []));
    fill(legend, ...(drawing?.legend ?? []));
    fill(caption, drawing?.caption);
  };
  bar.addEventListener('input', () => redraw());
  return { element, draw: redraw };
}

export type Chart = ReturnType<typeof Plot.plot>;

/** A chart in the page's style. `label` is what a screen reader says of it. */
export function chart(label: string, options: Plot.PlotOptions): Chart {
  const svg = Plot.plot({ marginTop: 26, marginRight: 14, className: 'plot', ...options });
  svg.setAttribute('role', 'img');
  svg.setAttribute('aria-label', label);
  return svg;
}

/** Puts a canvas behind a chart, for marks that are too many to be elements. */
export function withCanvas(
  svg: Chart,
  paint: (pen: CanvasRenderingContext2D) => void,
): HTMLElement {
  const [width, height] = ['width', 'height'].map((name) => Number(svg.getAttribute(name)));
  const canvas = h('canvas', {
    width: width * devicePixelRatio,
    height: height * devicePixelRatio,
  });
  const pen = canvas.getContext('2d')!;
  pen.scale(devicePixelRatio, devicePixelRatio);
  paint(pen);
  return h('div', { class: 'layered' }, canvas, svg);
}

/** A chart's map from values to pixels. */
export function pixelsOf(svg: Chart, axis: 'x' | 'y'): (value: number) => number {
  const scale = svg.scale(axis)!;
  return (value) => scale.apply(value) as number;
}

/** An entry of a legend. `shape` names a swatch in the style sheet. */
export function key(shape: string, text: string): HTMLElement {
  return h('span', { class: 'key' }, h('i', { class: `swatch ${shape}` }), text);
}

export function shadeKey(view: View, shades = view.shades): Child {
  const values = [0, 0.5, 1].map((rank) => shades.valueAt(rank));
  if (values[0] === values[2]) return undefined;
  const digits = digitsFor(values[2], 10 * (values[2] - values[1]));
  const bar = h('i');
  bar.style.background = `linear-gradient(to right, ${shades.ramp.join()})`;
  const texts = values.map((value) =>
    Math.abs(value) < 1e6 || digits > 4 ? formatNumber(value, digits) : value.toExponential(1),
  );
  const ticks = texts.map((text) => h('span', {}, text));
  const ramp = h('span', { class: 'ramp' }, bar, ...ticks);
  return h('span', { class: 'key ramp-key' }, `${view.metric.name}: worst`, ramp, 'best');
}

/** The ring that marks the chosen setting. It shows on any colour. */
export function ring(x: number, y: number): Plot.Markish {
  return [
    Plot.dot([[x, y]], { r: 7, stroke: 'var(--page)', strokeWidth: 5 }),
    Plot.dot([[x, y]], { r: 7, stroke: 'var(--ink)', strokeWidth: 2 }),
  ];
}
