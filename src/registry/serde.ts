import type { InferInput, InferOutput } from '../values/static/infer.js';
import { createDeserializer } from './deserializer.js';
import { toSetup, type MessageOptions, type SerdeOptions } from './options.js';
import type { CallOptions, SchemaId } from './registry.js';
import { createSerializer } from './serializer.js';

/** A `Buffer` where there is one. */
type MessageBytes = typeof globalThis extends { Buffer: { isBuffer(value: unknown): value is infer Buffer } }
  ? Buffer
  : Uint8Array;

/** Turns values into Kafka message bytes and back. `null` is a tombstone both ways. */
export interface Serde<Output = unknown, Input = Output> {
  serialize(topic: string, value: null, options?: MessageOptions): Promise<null>;
  serialize(topic: string, value: NonNullable<Input>, options?: MessageOptions): Promise<MessageBytes>;
  serialize(topic: string, value: Input | null, options?: MessageOptions): Promise<MessageBytes | null>;
  deserialize(topic: string, message: Uint8Array, options?: MessageOptions): Promise<Output>;
  deserialize(topic: string, message: Uint8Array | null | undefined, options?: MessageOptions): Promise<Output | null>;
  /** For a schema that is loaded already. For another it throws an error with the code `NOT_LOADED` and the `id`. */
  deserializeSync(topic: string, message: Uint8Array, options?: MessageOptions): Output;
  deserializeSync(topic: string, message: Uint8Array | null | undefined, options?: MessageOptions): Output | null;
  /** Loads a writer's schema ahead of its messages. */
  preload(topic: string, id: SchemaId, options?: CallOptions): Promise<void>;
}

export function createSerde<const S = unknown, const Options = unknown>(
  options: Omit<SerdeOptions, 'codec'> & { readonly codec?: S; readonly codecOptions?: Options },
): Serde<InferOutput<S, Options>, InferInput<S, Options>> {
  const setup = toSetup(options as SerdeOptions);
  return { serialize: createSerializer(setup), ...createDeserializer(setup) } as never;
}
