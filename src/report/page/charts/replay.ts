import { h } from '../dom.js';

const FRAME_MS = 120;
const MOST_FRAMES = 100;

/** A slider over the trials, with a button that plays them through. It reports by `input` events. */
export class Replay {
  readonly slider = h('input', {
    type: 'range',
    min: 1,
    max: 1,
    value: 1,
    oninput: () => this.show(),
  });
  readonly readout = h('span', { class: 'readout', 'aria-hidden': true });
  readonly button = h('button', { type: 'button', onclick: () => this.toggle() }, 'Replay');
  private timer: number | undefined;

  /** The id of the last trial to show. */
  get at(): number {
    return this.slider.valueAsNumber;
  }

  private get last(): number {
    return Number(this.slider.max);
  }

  /** A slider that is at the end stays there as trials arrive. */
  extendTo(trials: number): void {
    const wasAtEnd = this.at === this.last;
    this.slider.max = String(trials);
    if (wasAtEnd) this.slider.valueAsNumber = trials;
    this.show();
  }

  private show(): void {
    this.readout.textContent = `${this.at} of ${this.last}`;
  }

  private toggle(): void {
    if (this.timer !== undefined) return this.pause();
    this.button.textContent = 'Pause';
    this.step(this.at === this.last ? 1 : this.at);
  }

  private step(to: number): void {
    this.slider.valueAsNumber = Math.min(to, this.last);
    this.slider.dispatchEvent(new Event('input', { bubbles: true }));
    if (this.at === this.last) return this.pause();
    const stride = Math.ceil(this.last / MOST_FRAMES);
    this.timer = window.setTimeout(() => this.step(this.at + stride), FRAME_MS);
  }

  private pause(): void {
    clearTimeout(this.timer);
    this.timer = undefined;
    this.button.textContent = 'Replay';
  }
}
