// An oracle for Avro's JSON that shares no code with the library's own reader.

const nameOf = (schema) => schema.name ?? schema.type;

function parseKeepingNumbers(text) {
  const marked = text.replace(/"(?:[^"\\]|\\.)*"|-?\d[\d.eE+-]*/g, (token) =>
    token[0] === '"' ? token : `["#","${token}"]`,
  );
  return JSON.parse(marked);
}

/** The value of Avro JSON text, with wrapped unions, bigint longs and underlying types. */
export function valueOfJson(root, text) {
  const convert = (schema, json) => {
    const entries = (type) =>
      Object.fromEntries(Object.entries(json).map(([key, item]) => [key, convert(type(key), item)]));
    switch (schema.type) {
      case 'int':
        return Number(json[1]);
      case 'long':
        return BigInt(json[1]);
      case 'float':
        return Math.fround(Number(Array.isArray(json) ? json[1] : json));
      case 'double':
        return Number(Array.isArray(json) ? json[1] : json);
      case 'bytes':
      case 'fixed':
        return new Uint8Array(Buffer.from(json, 'latin1'));
      case 'array':
        return json.map((item) => convert(schema.items, item));
      case 'map':
        return entries(() => schema.values);
      case 'record':
        return entries((key) => schema.fields.find(({ name }) => name === key).type);
      case 'union':
        return json && entries((key) => schema.branches.find((branch) => nameOf(branch) === key));
      default:
        return json;
    }
  };
  return convert(root, parseKeepingNumbers(text));
}

/** The options under which decoding gives what `valueOfJson` does. */
export const RAW = { unions: 'wrapped', longs: 'bigint', logicalTypes: false };
