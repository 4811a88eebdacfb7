import { once } from "node:events";
import { createServer } from "node:http";
import { onTestFinished } from "vitest";

/** A webhook on loopback. `answer` gives the status for a post, or nothing to leave it hanging. */
export async function startReceiver(port = 0, answer = (_post) => 204) {
  const posts = [];
  const server = createServer(async (request, response) => {
    const text = Buffer.concat(await request.toArray()).toString();
    const post = { path: request.url, headers: request.headers, text, body: JSON.parse(text), status: undefined };
    post.status = answer(post);
    posts.push(post);
    if (post.status) response.writeHead(post.status, { location: "/elsewhere" }).end();
  });
  await once(server.listen(port, "127.0.0.1"), "listening");
  onTestFinished(() => {
    server.closeAllConnections();
    server.close();
  });
  const taken = () => posts.filter(({ status }) => status < 300);
  return { url: `http://127.0.0.1:${server.address().port}/hook`, posts, taken };
}
