// A message written under an old schema is read under a new one, in all three encodings.
import { createCodec } from 'avrolve';

const status = (name) => ({ type: 'record', name, fields: [{ name: 'device', type: 'string' }] });

const v1 = createCodec({
  type: 'record',
  name: 'acme.Event',
  fields: [
    { name: 'id', type: 'int' },
    { name: 'message', type: [status('Online'), status('Offline')] },
  ],
});

const v2 = createCodec(
  {
    type: 'record',
    name: 'acme.Event',
    fields: [
      { name: 'eventId', type: 'long', aliases: ['id'] },
      { name: 'message', type: [status('Rebooted'), status('Offline'), status('Online')] },
      { name: 'channel', type: 'string', default: 'mqtt' },
    ],
  },
  { writers: [v1.schema] },
);

const event = { id: 7, message: { $type: 'acme.Online', device: 'thermostat' } };
const fromV1 = v2.from(v1.schema);

console.log('binary       ', fromV1.decode(v1.encode(event)));
console.log('JSON         ', fromV1.decodeJson(v1.encodeJson(event)));
console.log('single object', v2.decodeSingleObject(v1.encodeSingleObject(event)));
console.log('branches     ', fromV1.decodeWithBranches(v1.encode(event)).branches[0]);
console.log('route to     ', fromV1.branchAt('message')(v1.encode(event)));
