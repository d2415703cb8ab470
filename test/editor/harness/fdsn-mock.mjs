import { once } from "node:events";
import { createServer } from "node:http";

const HEADER =
  "#EventID|Time|Latitude|Longitude|Depth/km|Author|Catalog|Contributor|ContributorID|MagType|Magnitude|MagAuthor|EventLocationName";

/** Made-up events: one on each of the first 20 days of 2020, along a line in California. */
const EVENTS = Array.from({ length: 20 }, (_, index) => ({
  id: `mock${index + 1}`,
  time: Date.UTC(2020, 0, index + 1, 12),
  lat: 34 + index / 20,
  lon: -118 + index / 20,
  m: 2 + index / 10,
}));

const row = ({ id, time, lat, lon, m }) =>
  [id, new Date(time).toISOString().slice(0, -1), lat, lon, 8, "", "", "", "", "ml", m.toFixed(1), "", ""].join("|");

function eventsFor(query) {
  const instant = (name) => Date.parse(query.get(name).replace(/Z?$/, "Z"));
  const smallest = Number(query.get("minmagnitude") ?? -Infinity);
  return EVENTS.filter(({ time, m }) => time >= instant("starttime") && time <= instant("endtime") && m >= smallest);
}

/** An FDSN event service on loopback. `requests` holds the URL of each request. */
export async function startFdsnMock() {
  const requests = [];
  const server = createServer((request, response) => {
    const { pathname, searchParams } = new URL(request.url, "http://127.0.0.1");
    requests.push(request.url);
    if (pathname !== "/fdsnws/event/1/query") return void response.writeHead(404).end();
    if (searchParams.get("starttime") < "2000") return void response.writeHead(400).end("Our records start in 2000.");
    const events = eventsFor(searchParams);
    if (events.length === 0) return void response.writeHead(204).end();
    response.writeHead(200, { "content-type": "text/plain" }).end([HEADER, ...events.map(row), ""].join("\n"));
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  return {
    url: `http://127.0.0.1:${server.address().port}/fdsnws/event/1/`,
    requests,
    stop() {
      server.closeAllConnections();
      server.close();
    },
  };
}
