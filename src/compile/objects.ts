import { isInherited } from '../values/kinds.js';
import { js, type Code, type Program } from './code.js';

/** V8 makes a slow dictionary of a literal this wide, but not of what a constructor fills in. */
const MIN_WIDE = 128;
const MAX_CONSTRUCTED = 1000;

/** A member of an object literal. Only a computed `__proto__` is ordinary data. */
export function member(key: string, value: Code): Code {
  return key === '__proto__' ? js`[${key}]: ${value},` : js`${key}: ${value},`;
}

export type Members = [key: string, variable: Code | undefined][];

/**
 * An expression for a plain object. A member without a variable is null.
 * If the first few hundred results of a literal or of `new Array` outlive a collection, as a batch may, V8 puts all later
 * ones in its old generation, and decoding takes three times as long. It keeps no such count for a constructor or for
 * `Array()`, which cost a few nanoseconds more: `staysYoung` asks for those.
 */
export function plainObject(program: Program, members: Members, tag: string | undefined, staysYoung = false): Code {
  const all = members.map(([key, variable]) => [key, variable ?? js`null`] as const);
  if (tag !== undefined) all.unshift(['$type', js`${tag}`]);
  // Assigning to an inherited name could run a setter, or fail where `Object.prototype` is frozen.
  const canConstruct = all.length < MAX_CONSTRUCTED && !all.some(([key]) => isInherited(key));
  if (!canConstruct || !(staysYoung || all.length >= MIN_WIDE))
    return js`{\n${all.map(([key, value]) => member(key, value))}\n}`;
  const variables = js`${members.flatMap(([, variable]) => (variable ? js`${variable},` : []))}`;
  const Plain = program.define('Plain', variables, () => all.map(([key, value]) => js`this[${key}] = ${value};`));
  program.setUp(js`${Plain}.prototype = Object.prototype;`);
  return js`new ${Plain}(${variables})`;
}
