import { array, decimal, enumOf, field, fixed, logical, map, optional, record } from './helpers.js';

const longs = ['time-micros', 'timestamp-millis', 'timestamp-micros', 'timestamp-nanos', 'local-timestamp-nanos'];

/** Every kind of type, logical type and union. */
export const everything = record('acme.Everything', {
  ...Object.fromEntries(
    ['null', 'boolean', 'int', 'long', 'float', 'double', 'bytes', 'string'].map((type) => [type, type]),
  ),
  ...Object.fromEntries(longs.map((name) => [name.replaceAll('-', '_'), logical('long', name)])),
  day: logical('int', 'date'),
  time: logical('int', 'time-millis'),
  price: decimal(5, 2),
  wide: fixed('Wide', 16, { logicalType: 'decimal', precision: 38, scale: 38 }),
  big: logical('bytes', 'big-decimal'),
  id: logical('string', 'uuid'),
  key: fixed('Key', 16, { logicalType: 'uuid' }),
  span: fixed('Span', 12, { logicalType: 'duration' }),
  hash: fixed('Hash', 4),
  state: field(enumOf('State', ['NEW', 'PAID']), { default: 'NEW' }),
  note: optional('string'),
  mixed: array(['null', 'int', 'long', 'float', 'double', 'string', 'bytes', 'State']),
  counts: map(array('long')),
  message: [record('Online', { device: 'string' }), record('Offline', { device: 'string' }), map('int')],
  tree: record('Tree', { children: array('Tree'), twin: optional('Tree') }),
});
