import { quote } from './describe.js';

export type Path = readonly (string | number)[];

const SHOWN_AT_EACH_END = 8;

/** `lines[2].price`. A very long path loses its middle. */
export function formatPath(path: Path): string {
  if (path.length > 2 * SHOWN_AT_EACH_END) {
    return `${formatPath(path.slice(0, SHOWN_AT_EACH_END))} … ${formatPath(path.slice(-SHOWN_AT_EACH_END))}`;
  }
  return path
    .map((step, index) => {
      if (typeof step === 'number') return `[${step}]`;
      if (!/^[A-Za-z_$][\w$]{0,79}$/.test(step)) return `[${quote(step)}]`;
      return index > 0 ? `.${step}` : step;
    })
    .join('');
}
