import { createServer } from 'node:http';
import { extname } from 'node:path';
import express from 'express';
import { API_KEY, hostOf, PROJECT_ID, REGION } from './addresses.ts';
import { listen } from './listen.ts';

export interface DashboardServer {
  url: string;
  stop(): Promise<void>;
}

/** Serves the dashboard's local build, and tells it where the rest of the stack is. */
export async function serveDashboard(
  folder: string,
  port: number,
  hosts: { firestoreHost: string; authHost: string; functionsHost: string },
): Promise<DashboardServer> {
  const app = express().disable('x-powered-by');
  app.get('/local-stack.json', (_request, response) => {
    response.json({ projectId: PROJECT_ID, apiKey: API_KEY, region: REGION, ...hosts });
  });
  app.use(express.static(folder));
  app.get('/{*route}', (request, response, next) => {
    // A missing script must fail as such, not arrive as HTML.
    if (extname(request.path) && !request.get('accept')?.includes('text/html')) return next();
    response.sendFile('index.html', { root: folder });
  });

  const server = createServer(app);
  return {
    url: `http://${hostOf(await listen(server, port))}`,
    stop: () =>
      new Promise((resolve) => {
        server.close(() => resolve());
        server.closeAllConnections();
      }),
  };
}
