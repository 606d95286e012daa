import { misfit } from '../values/encoding.js';

/** A piece of JavaScript. Only `js` and a `Program` make one, so no text becomes code by accident. */
class Code {
  declare readonly source: string;

  constructor(source: string) {
    this.source = source;
  }
}

export type { Code };

/** A string becomes a string literal. A list becomes its items, a line each. `false` and `undefined` become nothing. */
export type Part = Code | string | number | false | undefined | readonly Part[];

function render(part: Part): string {
  if (part instanceof Code) return part.source;
  if (typeof part === 'string') return JSON.stringify(part);
  if (typeof part === 'number') return part < 0 || Object.is(part, -0) ? `(-${-part})` : `${part}`;
  return part ? part.map(render).join('\n') : '';
}

export function js(template: TemplateStringsArray, ...parts: Part[]): Code {
  let source = template[0];
  for (let i = 0; i < parts.length; i++) source += render(parts[i]) + template[i + 1];
  return new Code(source);
}

export const bool = (value: boolean): Code => (value ? js`true` : js`false`);

/** A member of an object literal. Only a computed `__proto__` is ordinary data. */
export function member(key: string, value: Code): Code {
  return key === '__proto__' ? js`[${key}]: ${value},` : js`${key}: ${value},`;
}

export type Members = [key: string, variable: Code | undefined][];

/** An expression for a plain object. A member without a variable is null. */
export function plainObject(program: Program, members: Members, tag: string | undefined): Code {
  const all = members.map(([key, variable]) => [key, variable ?? js`null`] as const);
  if (tag !== undefined) all.unshift(['$type', js`${tag}`]);
  const isWide = all.length >= 128 && all.length < 1000 && all.every(([key]) => key !== '__proto__');
  if (!isWide) return js`{\n${all.map(([key, value]) => member(key, value))}\n}`;
  // V8 makes a slow dictionary of a literal this wide, but not of what a constructor fills in.
  const variables = js`${members.flatMap(([, variable]) => (variable ? js`${variable},` : []))}`;
  const Wide = program.define('Wide', variables, () => all.map(([key, value]) => js`this[${key}] = ${value};`));
  program.setUp(js`${Wide}.prototype = Object.prototype;`);
  return js`new ${Wide}(${variables})`;
}

/** Functions under construction, and the run-time values that they refer to. */
export class Program {
  readonly #references = new Map<unknown, Code>();
  readonly #functions: Code[] = [];
  readonly #pending: (() => Code)[] = [];
  #names = 0;
  /** An expression that gives up. */
  readonly misfit = js`${this.use(misfit)}()`;

  require(condition: Code): Code {
    return js`if (!(${condition})) ${this.misfit};`;
  }

  /** A new name. The hint is for readers; only its letters are used. */
  name(hint = 'v'): Code {
    return new Code(`${hint.replace(/[^A-Za-z]/g, '').slice(0, 24)}_${this.#names++}`);
  }

  /** The name under which generated code sees `value`. */
  use(value: unknown, hint = typeof value === 'function' ? value.name : 'constant'): Code {
    if (!this.#references.has(value)) this.#references.set(value, this.name(hint));
    return this.#references.get(value)!;
  }

  /** An immutable value, written out where JavaScript has a literal for it. */
  literal(value: unknown): Code {
    if (typeof value === 'string' || typeof value === 'number') return js`${value}`;
    return value === null ? js`null` : typeof value === 'boolean' ? bool(value) : this.use(value);
  }

  /** Names a function now and writes it later, so that recursion ends and long chains need no deep stack. */
  define(hint: string, parameters: Code, body: () => Part): Code {
    const name = this.name(hint);
    this.#pending.push(() => js`function ${name}(${parameters}) {\n${body()}\n}`);
    return name;
  }

  /** Adds a statement that runs once, when the program is linked. */
  setUp(statement: Code): void {
    this.#functions.push(statement);
  }

  source(main: Code): string {
    for (const write of this.#pending) this.#functions.push(write());
    this.#pending.length = 0;
    const constants = [...this.#references.values()].map((name, index) => js`const ${name} = constants[${index}];`);
    return js`'use strict';\n${constants}\n${this.#functions}\nreturn ${main};`.source;
  }

  /** The main function, or `undefined` if the host refuses. Some refuse only at times, so each call asks anew. */
  link<Main>(main: Code): Main | undefined {
    const source = this.source(main);
    try {
      return new Function('constants', source)([...this.#references.keys()]) as Main;
    } catch (error) {
      // Hosts refuse with all sorts of errors, but a syntax error would be our own fault.
      if (error instanceof SyntaxError) throw error;
      return undefined;
    }
  }
}
