import { readdirSync, readFileSync, statSync } from 'node:fs';
import { dirname, extname, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { AvroError, SchemaError } from '../errors/errors.js';
import { DEFAULT_LIMITS, guardStack, resolveLimits, type Limits } from '../errors/limits.js';
import { readDocument, type SchemaDocument } from '../schema/document.js';
import { isSameDefinition } from '../schema/identity.js';
import { namedTypesOf } from '../schema/named-types.js';
import type { ParseOptions } from '../schema/parse.js';
import { buildTree } from '../schema/tree-builder.js';
import type { NamedSchema, Schema } from '../schema/types.js';
import type { FilePath } from './container-files.js';

const EXTENSIONS = ['.avsc'];

export interface LoadOptions extends Omit<ParseOptions, 'references'> {
  /** Files and folders that define the named types which the schema mentions. Default: the schema's own folder. */
  references?: readonly FilePath[] | undefined;
}

const toPath = (path: FilePath): string => (typeof path === 'string' ? path : fileURLToPath(path));

function filesAt(path: string, recursive: boolean): string[] {
  if (!statSync(path).isDirectory()) return [path];
  const names = readdirSync(path, { recursive, encoding: 'utf8' }).filter((name) => EXTENSIONS.includes(extname(name)));
  return names.sort().map((name) => join(path, name));
}

/** Puts the file's name before the message, once. */
export function inFile(error: unknown, file: string): unknown {
  if (!(error instanceof AvroError) || 'file' in error) return error;
  const message = `${file}: ${error.message}`;
  return Object.assign(error, { file, message, stack: error.stack?.replace(error.message, () => message) });
}

/** Reads files once each, and knows which one a fault is in. */
class Loader {
  readonly #documents = new Map<string, SchemaDocument>();
  readonly #limits: Limits;
  readonly #strict: boolean;
  #culprit: string | undefined;

  constructor({ strict = true, limits }: LoadOptions) {
    this.#strict = strict;
    this.#limits = resolveLimits(DEFAULT_LIMITS, limits);
  }

  document(path: string): SchemaDocument {
    let document = this.#documents.get(resolve(path));
    if (document) return document;
    try {
      const { json, locate } = readDocument(readFileSync(path), this.#limits);
      document = { json, locate: (at) => ((this.#culprit = path), locate!(at)) };
    } catch (error) {
      throw inFile(error, path);
    }
    this.#documents.set(resolve(path), document);
    return document;
  }

  build(path: string, others: readonly SchemaDocument[]): Schema {
    const main = this.document(path);
    this.#culprit = path;
    try {
      return guardStack(() => buildTree([...new Set([main, ...others])], this.#strict, this.#limits));
    } catch (error) {
      throw inFile(error, this.#culprit);
    }
  }
}

/** The schema in a file. Types that it does not define are looked up in the other schema files of its folder. */
export function loadSchema(file: FilePath, options: LoadOptions = {}): Schema {
  const path = toPath(file);
  const loader = new Loader(options);
  if (options.references) {
    const others = options.references.flatMap((each) => filesAt(toPath(each), true));
    return loader.build(
      path,
      others.map((other) => loader.document(other)),
    );
  }
  try {
    return loader.build(path, []);
  } catch (error) {
    if ((error as AvroError).code !== 'UNKNOWN_TYPE') throw error;
  }
  // A neighbour that cannot be read matters only if the type stays unknown.
  const unreadable: string[] = [];
  const neighbours = filesAt(dirname(path), false).flatMap((other) => {
    try {
      return loader.document(other);
    } catch (error) {
      unreadable.push((error as Error).message);
      return [];
    }
  });
  try {
    return loader.build(path, neighbours);
  } catch (error) {
    if (error instanceof AvroError && error.code === 'UNKNOWN_TYPE' && unreadable.length > 0)
      error.message += `. Also, ${unreadable[0]}`;
    throw error;
  }
}

/** Every named type in these files and folders, by full name. They may refer to each other in any order. */
export function loadSchemas(
  paths: FilePath | readonly FilePath[],
  options: Omit<LoadOptions, 'references'> = {},
): Map<string, Schema> {
  const loader = new Loader(options);
  const files = [paths].flat().flatMap((path) => filesAt(toPath(path), true));
  const documents = files.map((file) => loader.document(file));
  const types = new Map<string, NamedSchema>();
  for (const file of files) {
    for (const type of namedTypesOf(loader.build(file, documents))) {
      const known = types.get(type.name) ?? type;
      if (!isSameDefinition(known, type))
        throw inFile(new SchemaError('DUPLICATE_NAME', `another file defines "${type.name}" differently`), file);
      types.set(type.name, known);
    }
  }
  return types;
}
