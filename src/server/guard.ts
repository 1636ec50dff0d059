import { timingSafeEqual } from "node:crypto";
import type { IncomingMessage } from "node:http";

/** Any port, because an SSH tunnel may change it. Any other name could be a page that has rebound its own to us. */
const LOOPBACK_HOST = /^(127\.0\.0\.1|localhost|\[::1\])(:\d{1,5})?$/;

function same(given: string, token: string): boolean {
  const [a, b] = [Buffer.from(given), Buffer.from(token)];
  return a.length === b.length && timingSafeEqual(a, b);
}

/** The request's path, if it is for this machine, from our own page or from none, and has the token. */
export function admit({ headers, url = "" }: IncomingMessage, token: string, needsOrigin: boolean): string | undefined {
  const { host = "", origin } = headers;
  if (!LOOPBACK_HOST.test(host)) return undefined;
  if (origin === undefined ? needsOrigin : origin !== `http://${host}`) return undefined;
  const [path, query] = url.split("?");
  const given = path === "/" ? new URLSearchParams(query).get("token") : path.split("/")[1];
  return same(given ?? "", token) ? path : undefined;
}
