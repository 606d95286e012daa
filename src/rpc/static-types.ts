import type { InferInput, InferOutput } from '../values/static/infer.js';
import type { NamespaceOf } from '../values/static/names.js';

// The types of a protocol literal's calls. Any other protocol gives `unknown`.

type MessagesOf<P> = P extends { readonly protocol: string; readonly messages: infer Messages } ? Messages : unknown;

export type IsLiteral<P> = 0 extends 1 & P
  ? false
  : string extends keyof MessagesOf<P>
    ? false
    : unknown extends MessagesOf<P>
      ? false
      : true;

export type MessageName<P> = IsLiteral<P> extends true ? keyof MessagesOf<P> & string : string;

type Namespace<P> = P extends { readonly protocol: infer Name extends `${string}.${string}` }
  ? NamespaceOf<Name>
  : P extends { readonly namespace: infer Given extends string }
    ? Given
    : '';

/** A record in the protocol's namespace, which lets the types of schemas do the work. */
interface Holder<P, Name, Fields> {
  type: 'record';
  name: Name;
  namespace: Namespace<P>;
  fields: Fields;
}

type WithTypes<P, Options> = Omit<Options, 'references'> & {
  references: [Holder<P, '(types)', [{ name: 'types'; type: P extends { readonly types: infer Types } ? Types : [] }]>];
};

type Infer<P, Options, Side, Fields> = Side extends 'input'
  ? InferInput<Holder<P, '(message)', Fields>, WithTypes<P, Options>>
  : InferOutput<Holder<P, '(message)', Fields>, WithTypes<P, Options>>;

type Part<P, Name, Key extends string> = MessagesOf<P>[Name & keyof MessagesOf<P>] extends {
  readonly [K in Key]: infer Json;
}
  ? Json
  : never;

export type ParametersOf<P, Name, Options, Side> =
  IsLiteral<P> extends true ? Infer<P, Options, Side, Part<P, Name, 'request'>> : object;

export type ResultOf<P, Name, Options, Side> =
  IsLiteral<P> extends true
    ? Infer<P, Options, Side, [{ name: 'value'; type: Part<P, Name, 'response'> }]> extends { value: infer Value }
      ? Value
      : never
    : unknown;
