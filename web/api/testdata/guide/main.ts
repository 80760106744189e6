import { Meterbook } from "./meterbook.js";

declare const process: { env: { URL: string; KEY: string } };

const connect = (key: string, timeoutMs = 60_000) => new Meterbook(process.env.URL, key, timeoutMs);
const event = (id: string, subject: string) => ({
  specversion: "1.0" as const, source: "gateway", id, type: "request", subject,
  time: "2026-04-01T09:00:00Z", data: { calls: 31000 },
});

const client = connect(process.env.KEY);
const events = [event("run-1", "eu/shop"), event("run-2", "unknown")];

console.log("at first:", await client.shouldServe("eu/shop"));
for (const rejection of await client.report(events)) console.log("rejected:", rejection.index);
console.log("over budget:", await client.shouldServe("eu/shop"));
console.log("unknown:", await client.shouldServe("unknown"));
console.log("in an outage:", await client.shouldServe("eu/shop"));
console.log("timed out:", await connect("hang", 50).shouldServe("eu/shop"));
for (const key of ["wrong", "overloaded"]) await connect(key).report(events).catch(() => console.log("failed:", key));

// @ts-expect-error The generated types require an id.
() => client.report([{ specversion: "1.0", source: "gateway", type: "request", subject: "eu/shop" }]);
