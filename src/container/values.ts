/** The values of batches one by one. An async generator would cost several turns of the job queue for each. */
export function valuesOf<Value>(batches: AsyncIterator<Value[], void>): AsyncIterableIterator<Value> {
  let batch: (Value | undefined)[] = [];
  let index = 0;
  let refilling: Promise<unknown> | undefined;
  // V8 enlarges its young generation by how much outlives its collections, so a value is let go as it is handed out.
  const take = (): IteratorResult<Value> => {
    const value = batch[index] as Value;
    batch[index++] = undefined;
    return { done: false, value };
  };
  const iterator: AsyncIterableIterator<Value> = {
    [Symbol.asyncIterator]: () => iterator,
    next() {
      // Calls that overlap are answered in order.
      if (refilling) return refilling.then(iterator.next);
      if (index < batch.length) return Promise.resolve(take());
      const refilled = batches.next().then(
        (result): IteratorResult<Value> => {
          refilling = undefined;
          if (result.done) return result;
          [batch, index] = [result.value, 0];
          return take();
        },
        (error: unknown) => {
          refilling = undefined;
          throw error;
        },
      );
      refilling = refilled.catch(() => undefined);
      return refilled;
    },
    async return() {
      batch = [];
      await batches.return?.();
      return { done: true, value: undefined };
    },
  };
  return iterator;
}
