import { quote } from '../errors/describe.js';
import type { ErrorClass, ErrorCode } from '../errors/errors.js';
import type { Path } from '../errors/path.js';
import { setOwn } from './json-value.js';
import { lineAndColumn } from './text.js';

export interface JsonRules {
  Class: ErrorClass;
  /** Makes the value of a number that is not a plain integer of at most 15 digits. */
  number(text: string): unknown;
  maxDepth: number;
  /** The reason to give beyond `maxDepth`. */
  tooDeep: string;
  uniqueKeys: boolean;
}

const NUMBER = /-?(?:0|[1-9]\d*)(\.\d+)?([eE][+-]?\d+)?/y;
const LINE_COMMENT = /\/\/[^\r\n]*/y;
const WORD = /[\w$.+-]+|./suy;

/**
 * JSON with comments. It is ours because no library keeps every digit, takes comments, treats `__proto__` as data
 * and bounds its depth all at once.
 */
class JsonParser {
  #pos = 0;
  readonly #text: string;
  readonly #rules: JsonRules;
  /** Where each member of each array and object starts; kept only when locating a fault. */
  starts: Map<unknown, Map<string | number, number>> | undefined;
  rootStart = 0;

  constructor(text: string, rules: JsonRules) {
    this.#text = text;
    this.#rules = rules;
  }

  document(): unknown {
    this.#peek();
    this.rootStart = this.#pos;
    const value = this.#value(0);
    if (this.#peek()) this.#unexpected('the end of the text');
    return value;
  }

  #fail(reason: string, at = this.#pos, code: ErrorCode = 'INVALID_JSON'): never {
    throw new this.#rules.Class(code, reason, lineAndColumn(this.#text, at));
  }

  #unexpected(wanted: string, hint = ''): never {
    WORD.lastIndex = this.#pos;
    const found = WORD.exec(this.#text)?.[0];
    if (found === undefined) this.#fail(`expected ${wanted}, but the text ends`);
    if (/['‘’“”]/.test(found)) hint = '; JSON takes straight double quotes';
    if (/[\0\ufffd]/.test(found)) hint = '; the file may be UTF-16: pass its bytes, not a string';
    this.#fail(`expected ${wanted}, found ${quote(found)}${hint}`);
  }

  /** Moves to the next token and gives its first character, or '' at the end. */
  #peek(): string {
    const text = this.#text;
    for (;;) {
      const char = text.charAt(this.#pos);
      if (char === ' ' || char === '\n' || char === '\r' || char === '\t') this.#pos++;
      else if (char !== '/') return char;
      else if (text[this.#pos + 1] === '*') {
        const end = text.indexOf('*/', this.#pos + 2);
        if (end < 0) this.#fail('this comment is never closed');
        this.#pos = end + 2;
      } else {
        LINE_COMMENT.lastIndex = this.#pos;
        if (!LINE_COMMENT.test(text)) return char;
        this.#pos = LINE_COMMENT.lastIndex;
      }
    }
  }

  #value(depth: number): unknown {
    const char = this.#peek();
    if (char === '"') return this.#string();
    if (char === '{' || char === '[') return this.#container(char === '[', depth + 1);
    const literal = char === 'n' ? null : char === 't' ? true : char === 'f' ? false : undefined;
    if (literal !== undefined && this.#text.startsWith(String(literal), this.#pos)) {
      this.#pos += literal === false ? 5 : 4;
      return literal;
    }
    NUMBER.lastIndex = this.#pos;
    const match = NUMBER.exec(this.#text);
    if (!match) this.#unexpected('a JSON value', /\w/.test(char) ? '; text needs double quotes' : '');
    const [token, fraction, exponent] = match;
    this.#pos += token.length;
    return fraction || exponent || token.length > 15 ? this.#rules.number(token) : Number(token);
  }

  #container(isArray: boolean, depth: number): unknown {
    if (depth > this.#rules.maxDepth) this.#fail(this.#rules.tooDeep, this.#pos, 'LIMIT_EXCEEDED');
    const close = isArray ? ']' : '}';
    const items: unknown[] = [];
    const members: Record<string, unknown> = {};
    const result = isArray ? items : members;
    const starts = this.starts?.set(result, new Map()).get(result);
    this.#pos++;
    let next = this.#peek();
    while (next !== close) {
      const key = isArray ? items.length : this.#key(members);
      starts?.set(key, this.#pos);
      const value = this.#value(depth);
      if (isArray) items.push(value);
      else setOwn(members, key as string, value);
      next = this.#peek();
      if (next === ',') {
        const comma = this.#pos++;
        if (this.#peek() === close) this.#fail(`trailing comma before "${close}"; remove it`, comma);
      } else if (next !== close) {
        this.#unexpected(`"," or "${close}"`, /["\w{[-]/.test(next) ? '; is a comma missing?' : '');
      }
    }
    this.#pos++;
    return result;
  }

  #key(members: object): string {
    const start = this.#pos;
    if (this.#peek() !== '"') this.#unexpected('a key in double quotes');
    const key = this.#string();
    if (this.#rules.uniqueKeys && Object.hasOwn(members, key)) this.#fail(`the key ${quote(key)} is repeated`, start);
    if (this.#peek() !== ':') this.#unexpected('":" after the key');
    this.#pos++;
    this.#peek();
    return key;
  }

  #string(): string {
    const text = this.#text;
    const start = this.#pos;
    let end = start + 1;
    let escaped = false;
    for (let code; (code = text.charCodeAt(end)) !== 34; end++) {
      if (code === 92) {
        escaped = true;
        end++;
      } else if (!(code >= 32)) {
        this.#fail('this string is not closed, or holds a line break or control character without an escape', start);
      }
    }
    this.#pos = end + 1;
    try {
      return escaped ? (JSON.parse(text.slice(start, end + 1)) as string) : text.slice(start + 1, end);
    } catch {
      this.#fail('this string has an invalid escape; write a backslash as \\\\', start);
    }
  }
}

export function parseJson(text: string, rules: JsonRules): unknown {
  return new JsonParser(text, rules).document();
}

/** Where the value at `path` starts in valid JSON text or, if it is absent, the value that should hold it. */
export function locateInJson(text: string, path: Path, rules: JsonRules): { line: number; column: number } {
  const parser = new JsonParser(text, rules);
  const starts = (parser.starts = new Map());
  let value = parser.document() as Record<string | number, unknown>;
  let start = parser.rootStart;
  for (let index = 0; index < path.length;) {
    const members: Map<string | number, number> | undefined = starts.get(value);
    if (!members) break;
    // Paths do not name a union's wrapper, so step through what looks like one.
    const wrapper = members.has('$value') ? '$value' : members.size === 1 ? [...members.keys()][0] : undefined;
    const key = members.has(path[index]) ? path[index++] : wrapper;
    if (key === undefined || (key === wrapper && key !== path[index - 1] && !starts.has(value[key]))) break;
    start = members.get(key)!;
    value = value[key] as typeof value;
  }
  return lineAndColumn(text, start);
}
