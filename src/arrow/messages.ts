import type { FillRow } from '../back-ends/columns/operation.js';
import { checkText } from '../back-ends/columns/text.js';
import type { Routine } from '../back-ends/routine.js';
import type { Decoder } from '../codec/api.js';
import { INTERNALS, type DecoderInternals, type InternalDecoder } from '../codec/decoder.js';
import { expected } from '../errors/describe.js';
import { AvroError, invalidArgument, relocate } from '../errors/errors.js';
import type { Body, SerdeInternals } from '../registry/deserializer.js';
import type { MessageOptions } from '../registry/options.js';
import type { Serde } from '../registry/serde.js';
import { checkBytes } from '../support/arguments.js';
import { isBytes } from '../support/bytes.js';
import { memoize } from '../support/cache.js';
import { checkEnd, Input } from '../wire/input.js';
import { Table } from './table.js';

type Bytes = Uint8Array | null | undefined;

/** A topic's messages, as kafkajs's `eachBatch` has them. A message may also be just its bytes. */
interface KafkaBatch {
  readonly topic: string;
  readonly messages: Iterable<
    Bytes | ({ readonly key?: Bytes; readonly value?: Bytes } & Pick<MessageOptions, 'headers'>)
  >;
}

// Filling never waits, so one table serves every call.
const tableOf = /* @__PURE__ */ memoize((internals: DecoderInternals) => new Table(internals, true));

const inMessage = (error: unknown, index: number): unknown =>
  error instanceof AvroError ? relocate(error, {}, `in message ${index + 1}: ${error.reason}`) : error;

/** Fills a row from each message, and stops early at an error. */
function fillRows(
  { columns }: Table,
  fillerFor: Table['fillerFor'],
  bodies: readonly (Body | null)[],
): { rows: number; error?: unknown } {
  let rows = 0;
  try {
    for (; rows < bodies.length; rows++) {
      columns.reserve(rows + 1);
      const body = bodies[rows];
      if (body === null) columns.clear(rows);
      else fillFrom(fillerFor(body.decoder[INTERNALS].resolution), body, rows);
    }
    return { rows };
  } catch (error) {
    return { rows, error };
  }
}

function fillFrom(filler: Routine<FillRow>, { bytes, offset, mayTrail }: Body, row: number): void {
  checkBytes(bytes);
  const input = new Input(bytes, offset);
  filler.run(input, row);
  if (!mayTrail) checkEnd(input);
}

function toStream(internals: DecoderInternals, bodies: readonly (Body | null)[]): Uint8Array<ArrayBuffer> {
  const table = tableOf(internals);
  table.claim();
  try {
    let outcome = fillRows(table, table.fillerFor, bodies);
    // Text that is not UTF-8 may also have come before an error.
    if ('error' in outcome || !checkText(table.columns, outcome.rows)) {
      table.columns.truncate(0);
      outcome = fillRows(table, table.strictFillerFor, bodies);
    }
    if ('error' in outcome) throw inMessage(outcome.error, outcome.rows);
    return table.ipc.stream(outcome.rows);
  } finally {
    table.release();
  }
}

function toList<Item>(messages: Iterable<Item>): Item[] {
  if (typeof messages === 'object' && messages !== null && Symbol.iterator in messages && !isBytes(messages))
    return [...messages];
  throw invalidArgument(expected('a list of messages', messages));
}

async function fromKafka({ codec, role, bodyOf }: SerdeInternals, batch: KafkaBatch): Promise<Uint8Array<ArrayBuffer>> {
  if (!codec) throw invalidArgument("the serde needs a codec, whose schema gives the table's columns");
  if (typeof batch?.topic !== 'string') throw invalidArgument(expected('{ topic, messages } with a serde', batch));
  const bodies: (Body | null)[] = [];
  for (const message of toList(batch.messages)) {
    const isBare = isBytes(message) || message === null || message === undefined;
    if (!isBare && !(typeof message === 'object' && role in message))
      throw invalidArgument(expected(`bytes, or a message with a ${role}`, message));
    bodies.push(
      await bodyOf(batch.topic, isBare ? message : message[role], isBare ? undefined : { headers: message.headers }),
    );
  }
  return toStream(codec[INTERNALS], bodies);
}

/**
 * Reads bare Avro messages into one Arrow IPC stream, with a row for each. `null` gives a row of nulls.
 * It throws what `decode` would, with the message's number, and `INVALID_ARGUMENT` for a recursive schema.
 */
export function messagesToArrow(decoder: Decoder, messages: Iterable<Bytes>): Uint8Array<ArrayBuffer>;
/** The same for a Kafka batch, whose messages are framed and may have any writer. The columns are the serde's codec's. */
export function messagesToArrow<Output, Input>(
  serde: Serde<Output, Input>,
  batch: KafkaBatch,
): Promise<Uint8Array<ArrayBuffer>>;
export function messagesToArrow(
  reader: object,
  messages: Iterable<Bytes> | KafkaBatch,
): Uint8Array | Promise<Uint8Array> {
  const internals = (reader as { [INTERNALS]?: DecoderInternals | SerdeInternals } | undefined)?.[INTERNALS];
  if (!internals) throw invalidArgument(expected('a Codec, a Decoder or a serde', reader));
  if ('bodyOf' in internals) return fromKafka(internals, messages as KafkaBatch);
  const decoder = reader as InternalDecoder;
  const toBody = (bytes: Bytes): Body | null =>
    bytes === null || bytes === undefined ? null : { decoder, bytes, offset: 0, mayTrail: false };
  return toStream(internals, toList(messages as Iterable<Bytes>).map(toBody));
}
