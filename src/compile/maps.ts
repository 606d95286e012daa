import { lazy } from '../schema/cache.js';
import { setOwn } from '../schema/json-value.js';
import { js, Program, type Code } from './code.js';

/** From this many entries, a map is cheaper to fill as a dictionary than as one new shape after another. */
const MIN_DICTIONARY = 11;
/** The most entries that V8's dictionaries of each size hold. */
const CAPACITIES = [21, 42, 85, 170];

type Create = (count: number) => Record<string, unknown>;

/**
 * Makes a dictionary that need not grow as it is filled, which would double the time. V8 sizes a literal without a
 * prototype by its number of members, even if they all have one name.
 */
const sizedDictionaries = /* @__PURE__ */ lazy((): Create => {
  const program = new Program();
  const literal = (size: number): Code => js`{ __proto__: null, ${Array<Code>(size).fill(js`spare: 0,`)} }`;
  const choices = CAPACITIES.slice(0, -1).map((size) => js`count <= ${size} ? ${literal(size)} :`);
  const body = js`const map = ${choices} ${literal(CAPACITIES.at(-1)!)};\ndelete map.spare;\nreturn map;`;
  return program.link<Create>(program.define('dictionary', js`count`, () => body)) ?? (() => Object.create(null));
});

function dictionary(count: number): object {
  return Object.setPrototypeOf(sizedDictionaries()(count), Object.prototype);
}

/** An expression for an empty plain object that will get about `count` entries. */
export function createMap(program: Program, count: Code): Code {
  return js`${count} < ${MIN_DICTIONARY} ? {} : ${program.use(dictionary)}(${count})`;
}

export function storeEntry(program: Program, map: Code, key: Code, item: Code): Code {
  return js`if (${key} === '__proto__') ${program.use(setOwn)}(${map}, ${key}, ${item});\nelse ${map}[${key}] = ${item};`;
}
