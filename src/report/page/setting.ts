import type { AnyAxis } from '../../space/axis.js';
import type { AnyParams, Value } from '../../space/types.js';
import { textOf } from '../../space/values.js';
import { shellWord, shorten, valueText } from '../format.js';
import { tickText } from './charts/axes.js';
import { fill, h, picker } from './dom.js';
import type { Part } from './view.js';

function pythonValue(value: Value | undefined): string {
  if (value === null) return 'None';
  if (typeof value === 'boolean') return value ? 'True' : 'False';
  if (typeof value !== 'object') return JSON.stringify(value);
  if (Array.isArray(value)) return `[${value.map(pythonValue).join(', ')}]`;
  const items = Object.entries(value).map(
    ([key, item]) => `${pythonValue(key)}: ${pythonValue(item)}`,
  );
  return `{${items.join(', ')}}`;
}

const entries = (params: AnyParams, write: (name: string, value: AnyParams[string]) => string) =>
  Object.entries(params).map(([name, value]) => write(name, value));

const FORMS: Record<string, (params: AnyParams) => string> = {
  JSON: (params) =>
    `{ ${entries(params, (name, value) => `${JSON.stringify(name)}: ${JSON.stringify(value)}`).join(', ')} }`,
  Python: pythonValue,
  Flags: (params) =>
    entries(params, (name, value) => shellWord(`--${name}=${textOf(value!)}`)).join(' '),
};

/** Characters of a field. The table of trials has the rest. */
const MOST_INFO = 300;

/** The chosen setting: to read, and with every digit to copy. */
export function settingPart(): Part {
  const rows = h('tbody');
  const info = h('dl', { class: 'info', 'aria-label': 'From its best run' });
  const code = h('code');
  const form = picker(Object.keys(FORMS));
  form.ariaLabel = 'Form to copy';
  const button = h(
    'button',
    { type: 'button', class: 'primary', 'aria-live': 'polite', onclick: () => void copy() },
    'Copy',
  );

  let params: AnyParams = {};
  const write = () => {
    const text = FORMS[form.value](params);
    if (code.textContent !== text) code.textContent = text;
  };
  form.addEventListener('input', write);

  async function copy() {
    try {
      await navigator.clipboard.writeText(code.textContent);
      button.textContent = 'Copied';
    } catch {
      // Browsers keep the clipboard from a page that another machine serves over plain HTTP.
      getSelection()?.selectAllChildren(code);
      button.textContent = 'Selected';
    }
    setTimeout(() => (button.textContent = 'Copy'), 1500);
  }

  return {
    element: h(
      'div',
      { class: 'setting' },
      h('table', { 'aria-label': 'Settings' }, rows),
      info,
      h('div', { class: 'copy' }, code, h('div', { class: 'controls' }, form, button)),
    ),
    draw({ chosen, cube }) {
      params = chosen?.params ?? {};
      const used = cube.axes.filter(({ owner }) => owner in params);
      fill(
        rows,
        ...used.map((axis) =>
          h(
            'tr',
            {},
            h('th', { scope: 'row' }, axis.name),
            h('td', {}, valueText(axis.valueIn(params))),
            h('td', {}, track(axis, params)),
          ),
        ),
      );
      const fields = Object.entries(chosen?.info ?? {});
      info.hidden = fields.length === 0;
      fill(
        info,
        ...fields.flatMap(([name, value]) => [
          h('dt', {}, name),
          h('dd', {}, shorten(textOf(value), MOST_INFO)),
        ]),
      );
      write();
    },
  };
}

const MOST_CHARACTERS = 30;

/** The values that a choice was picked from or, if they would not fit, their number. */
function among(values: readonly Value[], picked: number): HTMLElement {
  const texts = values.map((value) => valueText(value));
  if (texts.join('   ').length > MOST_CHARACTERS)
    return h('span', {}, `of ${values.length} choices`);
  const options = texts.map((text, i) => h('span', { class: i === picked && 'picked' }, text));
  return h('span', { class: 'among' }, ...options);
}

/** Where a value lies in its range. */
function track(axis: AnyAxis, params: AnyParams): HTMLElement {
  const { parameter, size, ordered } = axis;
  const unit = axis.unitOf(axis.valueIn(params))!;
  if (size === 1) return h('span', {}, 'fixed');
  if (!ordered && 'values' in parameter) return among(parameter.values, Math.floor(unit * size));
  const ends =
    'values' in parameter
      ? [parameter.values[0], parameter.values[size - 1]].map((value) => valueText(value))
      : [parameter.zero ? 0 : parameter.low, parameter.high].map(tickText);
  const [first, last] = [0, 1].map((end) => axis.unitOf(axis.valueAt(end))!);
  const line = h('i');
  line.style.setProperty('--at', `${(100 * (unit - first)) / (last - first)}%`);
  return h('span', { class: 'track' }, h('span', {}, ends[0]), line, h('span', {}, ends[1]));
}
