import { ConfluentRegistry, createSerde } from 'avrolve/registry';
import { Kafka } from 'kafkajs';

const kafka = new Kafka({ brokers: [process.env.KAFKA_BROKER] });
const registry = new ConfluentRegistry({ url: process.env.REGISTRY_URL });
const topic = 'orders';

const v1 = { type: 'record', name: 'shop.Order', fields: [{ name: 'id', type: 'int' }] };
const v2 = { ...v1, fields: [...v1.fields, { name: 'channel', type: 'string', default: 'web' }] };
const oldService = createSerde({ registry, codec: v1 });
const newService = createSerde({ registry, codec: v2 });

const producer = kafka.producer();
await producer.connect();
await producer.send({
  topic,
  messages: [
    { key: 'ada', value: await oldService.serialize(topic, { id: 1 }) },
    { key: 'ada', value: await newService.serialize(topic, { id: 2, channel: 'app' }) },
  ],
});
await producer.disconnect();

const consumer = kafka.consumer({ groupId: 'billing' });
await consumer.connect();
await consumer.subscribe({ topic, fromBeginning: true });
await consumer.run({
  eachMessage: async ({ message }) => {
    const order = await newService.deserialize(topic, message.value, { headers: message.headers });
    console.log(order); // { id: 1, channel: 'web' }, then { id: 2, channel: 'app' }
  },
});
