/** Avro's rules for names, at the level of types. */

type Qualify<Name extends string, Namespace extends string> = Name extends `${string}.${string}`
  ? Name
  : Namespace extends ''
    ? Name
    : `${Namespace}.${Name}`;

export type NamespaceOf<Name extends string> = Name extends `${infer First}.${infer Rest}`
  ? Rest extends `${string}.${string}`
    ? `${First}.${NamespaceOf<Rest>}`
    : First
  : '';

export interface NamedJson {
  readonly type: 'record' | 'error' | 'enum' | 'fixed';
  readonly name: string;
}

export type FullName<S extends NamedJson, Enclosing extends string> = Qualify<
  S['name'],
  S extends { readonly namespace: infer Namespace extends string } ? Namespace : Enclosing
>;

/** A type's JSON with its branch name, and the namespace that holds inside it. */
export interface Resolved<S = unknown, Name extends string = string, Namespace extends string = string> {
  json: S;
  name: Name;
  namespace: Namespace;
}

type Define<S extends NamedJson, Enclosing extends string> =
  FullName<S, Enclosing> extends infer Name extends string ? Resolved<S, Name, NamespaceOf<Name>> : never;

/** Every named type that a schema defines, as a union. A type that allows any string is no literal, and may never end. */
type Definitions<S, Namespace extends string> = string extends S
  ? never
  : S extends string
    ? never
    : S extends readonly (infer Branch)[]
      ? Definitions<Branch, Namespace>
      : S extends { readonly attributes: object }
        ? never
        : S extends NamedJson
          ? | Define<S, Namespace>
            | (S extends { readonly fields: readonly { readonly type: infer Inner }[] }
                ? Definitions<Inner, NamespaceOf<FullName<S, Namespace>>>
                : never)
          : S extends
                | { readonly type: 'array'; readonly items: infer Inner }
                | { readonly type: 'map'; readonly values: infer Inner }
            ? Definitions<Inner, Namespace>
            : never;

export type Scope<S> = {
  [D in Extract<Definitions<S, ''>, Resolved> as string extends D['name'] ? never : D['name']]: D;
};

type Primitive = 'null' | 'boolean' | 'int' | 'long' | 'float' | 'double' | 'bytes' | 'string';

/** Follows a reference, and brings every other spelling of a type into the object form. */
export type Resolve<S, Namespace extends string, Names> = S extends Primitive
  ? Resolved<{ type: S }, S, Namespace>
  : S extends string
    ? Qualify<S, Namespace> extends keyof Names
      ? Names[Qualify<S, Namespace>]
      : S extends keyof Names
        ? Names[S]
        : Resolved
    : S extends NamedJson
      ? Define<S, Namespace>
      : S extends { readonly type: infer Type extends string }
        ? Type extends Primitive | 'array' | 'map'
          ? Resolved<S, Type, Namespace>
          : Resolve<Type, Namespace, Names>
        : Resolved;
