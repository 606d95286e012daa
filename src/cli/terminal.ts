const FIRST_SHOWN_AFTER = 1000;
const SHOWN_EVERY = 200;
const CLEAR_LINE = '\r\x1b[K';

let isProgressShown = false;

function clearProgress(): void {
  if (isProgressShown) process.stderr.write(CLEAR_LINE);
  isProgressShown = false;
}

/** Text from a file must not be able to send commands to the terminal. */
export const harmless = (text: string): string =>
  text.replace(/[^\P{Cc}\n\t]/gu, (char) => `\\u${char.charCodeAt(0).toString(16).padStart(4, '0')}`);

/** A line for the person, not for the pipe. */
export function note(text: string): void {
  clearProgress();
  process.stderr.write(`${harmless(text)}\n`);
}

/** Gives the function to tell of more records done. It shows them once the work has taken a while, on a terminal. */
export function trackProgress(
  printsRecords: boolean,
  fractionDone?: () => number | undefined,
): (records: number) => void {
  if (!process.stderr.isTTY || (printsRecords && process.stdout.isTTY)) return () => undefined;
  let total = 0;
  let due = Date.now() + FIRST_SHOWN_AFTER;
  if (!process.listeners('exit').includes(clearProgress)) process.on('exit', clearProgress);
  return (records) => {
    total += records;
    if (Date.now() < due) return;
    due = Date.now() + SHOWN_EVERY;
    const fraction = fractionDone?.();
    const percent = fraction === undefined ? '' : `, ${Math.floor(100 * fraction)}%`;
    process.stderr.write(`${CLEAR_LINE}${total.toLocaleString('en')} records${percent}`);
    isProgressShown = true;
  };
}
