import type { Duration } from '../logical/duration.js';

type Head<Path> = Path extends `${infer First}.${string}` ? First : Path;

type Tail<Path, Key> = Path extends `${Key & string}.${infer Rest}` ? Rest : never;

/** A value cut down to dotted paths, which pass through arrays, maps and unions. */
export type Picked<T, Path extends string> = string extends Path
  ? unknown
  : T extends Date | Uint8Array | Duration | string | number | bigint | boolean | null | undefined
    ? T
    : T extends readonly (infer Item)[]
      ? Picked<Item, Path>[]
      : T extends object
        ? string extends keyof T
          ? { [key: string]: Picked<T[keyof T], Path> }
          : {
              [Key in keyof T as Key extends Head<Path> | '$type' ? Key : never]: Key extends Path
                ? T[Key]
                : Picked<T[Key], Tail<Path, Key>>;
            }
        : unknown;
