const MAX_FUSED_FIELDS = 8;
const MAX_FIELDS_IN_FUNCTION = 96;

/** Decides which records are written into the function that uses them, which spares a call: small ones, used once. */
export class Fusion<Node> {
  readonly #usedOnce: Set<Node>;
  #fields = 0;

  constructor(root: Node, partsOf: (node: Node) => readonly Node[]) {
    const seen = new Set([root]);
    this.#usedOnce = new Set(seen);
    for (const node of seen) {
      for (const part of partsOf(node)) {
        if (seen.has(part)) this.#usedOnce.delete(part);
        else this.#usedOnce.add(part);
        seen.add(part);
      }
    }
  }

  isUsedOnce(record: Node): boolean {
    return this.#usedOnce.has(record);
  }

  beginFunction(fieldCount: number): void {
    this.#fields = fieldCount;
  }

  takes(record: Node, fieldCount: number): boolean {
    const fits = fieldCount <= MAX_FUSED_FIELDS && (this.#fields += fieldCount + 1) <= MAX_FIELDS_IN_FUNCTION;
    return fits && this.#usedOnce.delete(record);
  }
}
