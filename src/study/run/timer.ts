/** The longest delay that `setTimeout` takes, in ms: 24.8 days. A longer one would fire at once. */
const LONGEST = 2 ** 31 - 1;

/** Calls `action` after any number of seconds, Infinity too. Returns the function that cancels. */
export function after(seconds: number, action: () => void): () => void {
  let timer: ReturnType<typeof setTimeout> | undefined;
  const wait = (ms: number) => {
    timer = setTimeout(ms > LONGEST ? () => wait(ms - LONGEST) : action, Math.min(ms, LONGEST));
  };
  if (seconds < Infinity) wait(seconds * 1000);
  return () => clearTimeout(timer);
}
