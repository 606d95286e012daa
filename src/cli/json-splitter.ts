import { quote } from '../errors/describe.js';
import { DecodeError } from '../errors/errors.js';

export interface Place {
  line: number;
  column: number;
}

/** One value's text, and where it starts. */
export interface Piece extends Place {
  text: string;
}

export type Layout = 'lines' | 'array';

const isSpace = (char: string): boolean =>
  char === ' ' || char === '\n' || char === '\r' || char === '\t' || char === '\ufeff';

/**
 * Cuts a stream of text into JSON values: one after another, or the items of one array. It only finds where they end.
 * A value that cannot be valid is cut short, so that the parser reports it before more is buffered.
 */
export class JsonSplitter {
  readonly place: Place = { line: 1, column: 1 };
  #layout: Layout | undefined;
  /** Where in the array's own punctuation the text is. */
  #expects: 'open' | 'first' | 'item' | 'comma' | 'nothing' = 'open';
  #inside: 'code' | 'string' | 'escape' | 'slash' | 'line comment' | 'comment' = 'code';
  #previous = '';
  /** The value under way, with its text from earlier chunks. */
  #piece: Piece | undefined;
  #depth = 0;
  /** Whether the last token ended a value, so that no other can start. */
  #isAfterValue = false;

  constructor(layout: Layout | undefined) {
    this.#layout = layout;
  }

  *push(text: string): Generator<Piece> {
    let from = 0;
    const cut = (end: number): Piece => {
      const piece = { ...this.#piece!, text: this.#piece!.text + text.slice(from, end) };
      this.#piece = undefined;
      this.#depth = 0;
      return piece;
    };
    for (let at = 0; at < text.length; at++) {
      const char = text[at];
      const previous = this.#previous;
      this.#previous = char;
      if (this.#inside !== 'code') {
        if (this.#endsValue(char, previous)) yield cut(at + 1);
      } else {
        // Only what follows a bare number or word shows that it is over.
        if (this.#piece && this.#depth === 0 && (isSpace(char) || ',[]{}"/'.includes(char))) yield cut(at);
        if (char === '/') this.#inside = 'slash';
        else if (!isSpace(char) && (this.#piece || this.#startsValue(char))) {
          if (!this.#piece) [this.#piece, from, this.#isAfterValue] = [{ ...this.place, text: '' }, at, false];
          if (this.#endsAtToken(char)) yield cut(at + 1);
        }
      }
      if (char !== '\n' && char !== '\r') this.place.column++;
      else if (char === '\r' || previous !== '\r') Object.assign(this.place, { line: this.place.line + 1, column: 1 });
    }
    if (this.#piece) this.#piece.text += text.slice(from);
  }

  *end(): Generator<Piece> {
    if (this.#piece) yield this.#piece;
    if (this.#inside === 'comment' || this.#inside === 'slash') this.#fail('the text ends inside a comment');
    if (this.#layout === 'array' && this.#expects !== 'nothing') this.#fail('the text ends before the array does');
  }

  #fail(reason: string): never {
    throw new DecodeError('INVALID_JSON', reason, this.place);
  }

  /** Follows a string or comment, and says whether the value ends with this character. */
  #endsValue(char: string, previous: string): boolean {
    const isLineEnd = char === '\n' || char === '\r';
    switch (this.#inside) {
      case 'string':
        if (char === '\\') this.#inside = 'escape';
        else if (char === '"' || isLineEnd) this.#inside = 'code';
        return isLineEnd || (char === '"' && this.#depth === 0);
      case 'escape':
        this.#inside = 'string';
        return false;
      case 'slash':
        if (char !== '/' && char !== '*')
          this.#fail('a slash outside a string must start a comment; text needs double quotes');
        this.#inside = char === '/' ? 'line comment' : 'comment';
        // The star that opens a comment cannot also close it.
        this.#previous = '';
        return false;
      default:
        if (this.#inside === 'comment' ? previous + char === '*/' : isLineEnd) this.#inside = 'code';
        return false;
    }
  }

  #endsAtToken(char: string): boolean {
    const opens = char === '{' || char === '[';
    const closes = char === '}' || char === ']';
    const isMisplaced = opens && this.#isAfterValue;
    this.#isAfterValue = !opens && char !== ',' && char !== ':';
    if (char === '"') this.#inside = 'string';
    this.#depth += Number(opens) - Number(closes);
    return isMisplaced || (closes && this.#depth <= 0);
  }

  /** Follows the text between values. */
  #startsValue(char: string): boolean {
    this.#layout ??= char === '[' ? 'array' : 'lines';
    if (this.#layout === 'lines') {
      return char !== ',' || this.#fail('values on separate lines take no commas; remove them, or put all in [ ]');
    }
    const expects = this.#expects;
    const found = `found ${quote(char)}`;
    if (expects === 'nothing')
      this.#fail(`expected the end after the array, ${found}; if each line is a value, use --input lines`);
    if (expects === 'open') this.#expects = char === '[' ? 'first' : this.#fail(`expected "[", ${found}`);
    else if (char === ']')
      this.#expects = expects === 'item' ? this.#fail('trailing comma before "]"; remove it') : 'nothing';
    else if (expects === 'comma')
      this.#expects = char === ',' ? 'item' : this.#fail(`expected "," or "]", ${found}; is a comma missing?`);
    else {
      this.#expects = 'comma';
      return true;
    }
    return false;
  }
}
