import { decimalShape, timeUnitOf } from '../schema/logical-annotation.js';
import type { Schema } from '../schema/types.js';
import { bigDecimal, decimal } from '../values/logical/decimal.js';
import { formatDecimal } from '../values/logical/decimal-text.js';
import { uuidOnFixed } from '../values/logical/uuid.js';
import type { Settings } from '../values/settings.js';
import type { Output } from '../wire/output.js';
import type { Dice } from './dice.js';

const ASCII = [...'abcdefghijklmnopqrstuvwxyz'];
const MIXED = [...'abcXYZ019 _-éßж山😀'];
/** Dates and timestamps fall between 1970 and 2050. */
const DAYS = 29_220;

export function randomText(dice: Dice): string {
  const letters = dice.below(5) === 0 ? MIXED : ASCII;
  let text = '';
  for (let left = dice.below(13); left > 0; left--) text += dice.pick(letters);
  return text;
}

/** The stored form of a valid value of a standard logical type, if the schema has one that restricts it. */
function randomLogical(
  schema: Schema,
  dice: Dice,
  { limits, longs }: Settings,
): bigint | string | Uint8Array | undefined {
  const unit = timeUnitOf(schema.logicalType);
  if (unit) {
    const perDay = 86_400 * 10 ** unit.digits;
    const days = unit.kind === 'time' ? 1 : longs === 'number' ? Math.min(DAYS, Math.floor(2 ** 53 / perDay)) : DAYS;
    return BigInt(dice.below(days)) * BigInt(perDay) + BigInt(dice.below(perDay));
  }
  switch (schema.logicalType) {
    case 'date':
      return BigInt(dice.below(DAYS));
    case 'decimal': {
      const [precision, scale] = decimalShape(schema);
      const unscaled = dice.integer(64) % 10n ** BigInt(Math.min(precision, limits.maxDecimalDigits, 19));
      return decimal(schema, limits).encode(`${unscaled}e-${scale}`) as Uint8Array;
    }
    case 'big-decimal':
      return bigDecimal(limits).encode(formatDecimal(dice.integer(64), dice.below(6))) as Uint8Array;
    case 'uuid': {
      const bytes = dice.bytes(16);
      bytes[6] = 0x40 | (bytes[6] & 0x0f);
      bytes[8] = 0x80 | (bytes[8] & 0x3f);
      return schema.type === 'fixed' ? bytes : (uuidOnFixed().decode(bytes) as string);
    }
    default:
      return undefined;
  }
}

/** Writes a random value of a type that holds no others. */
export function writeRandomLeaf(out: Output, schema: Schema, dice: Dice, settings: Settings): void {
  const logical = randomLogical(schema, dice, settings);
  switch (schema.type) {
    case 'boolean':
      return out.writeByte(dice.below(2));
    case 'int':
    case 'long':
      return out.writeLong(
        (logical as bigint) ?? dice.integer(schema.type === 'int' ? 32 : settings.longs === 'number' ? 53 : 64),
      );
    case 'float':
      return out.writeFloat(Number(dice.integer(20)) / 16);
    case 'double':
      return out.writeDouble(Number(dice.integer(32)) / 1000);
    case 'string':
      return out.writeString((logical as string) ?? randomText(dice));
    case 'bytes':
      return out.writeBytes((logical as Uint8Array) ?? dice.bytes(dice.below(13)));
    case 'fixed':
      return out.writeFixed((logical as Uint8Array) ?? dice.bytes(schema.size));
    case 'enum':
      return out.writeInt(dice.below(schema.symbols.length));
  }
}
