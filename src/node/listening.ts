import { once } from 'node:events';
import type { AddressInfo, Server, Socket } from 'node:net';

export interface ListenOptions {
  /** Default: a free one. */
  readonly port?: number | undefined;
  /** Default `'127.0.0.1'`, which only this machine can reach. */
  readonly host?: string | undefined;
}

export interface Listening {
  readonly host: string;
  readonly port: number;
  /** Stops listening, and drops the open connections. */
  close(): Promise<void>;
}

export async function listen(server: Server, { port = 0, host }: ListenOptions): Promise<Listening> {
  const sockets = new Set<Socket>();
  server.on('connection', (socket) => sockets.add(socket.once('close', () => sockets.delete(socket))));
  // Node would take an empty host for every interface.
  await once(server.listen(port, host || '127.0.0.1'), 'listening');
  const address = server.address() as AddressInfo;
  return {
    host: address.address,
    port: address.port,
    close: () =>
      new Promise((resolve) => {
        server.close(() => resolve());
        for (const socket of sockets) socket.destroy();
      }),
  };
}
