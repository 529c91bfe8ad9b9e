import { Agent, request } from 'node:http';

// Lighter than fetch, which matters when a benchmark shares its cores with the stack.
const agent = new Agent({ keepAlive: true, maxFreeSockets: 2048 });

/** Posts JSON to a part of the local stack, and gives the JSON answer whatever its status. */
export function postJson<T>(
  url: string,
  body: unknown,
  bearerToken?: string,
): Promise<{ status: number; body: T }> {
  const headers = {
    'content-type': 'application/json',
    ...(bearerToken && { authorization: `Bearer ${bearerToken}` }),
  };
  return new Promise((resolve, reject) => {
    request(url, { method: 'POST', agent, headers }, (response) => {
      const chunks: Buffer[] = [];
      response.on('data', (chunk: Buffer) => chunks.push(chunk)).on('error', reject);
      response.on('end', () => {
        const text = Buffer.concat(chunks).toString();
        try {
          resolve({ status: response.statusCode ?? 0, body: JSON.parse(text) as T });
        } catch {
          reject(new Error(`${url} answered ${response.statusCode}: ${text.slice(0, 200)}`));
        }
      });
    })
      .on('error', reject)
      .end(JSON.stringify(body));
  });
}
