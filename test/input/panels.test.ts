import { spawnSync } from "node:child_process";
import { describe, expect, test } from "vitest";
import { InputError } from "../../core/errors.ts";
import { listLabels } from "../../core/series/labels.ts";
import { readEach } from "../../input/read-values.ts";
import { readSeries } from "../../library/read-series.ts";
import { COMMAND } from "../built-command.ts";
import { adviceIn, days, fileOf, noise, read, refusal, text } from "./support.ts";

const series = [1, 2, 3].map((seed) => noise(40, seed));
const dates = days(40);
type Row = (id: number, t: number, value: number) => (string | number)[];
const stacked = (header: string, row: Row) =>
  text([header, ...series.flatMap((values, id) => values.map((value, t) => row(id, t, value)))]);
const interleaved = (header: string, row: Row) =>
  text([header, ...dates.flatMap((_, t) => series.map((values, id) => row(id, t, values[t])))]);
const records = (id: number) => series[id].map((value, t) => ({ date: dates[t], value }));

describe("a panel is refused, and its advice gives the first series", () => {
  test.each(
    Object.entries({
      "sorted by date": interleaved("date,crop,x", (id, t, x) => [dates[t], "abc"[id], x]),
      "with numbers for ids": stacked("fips,date,x", (id, t, x) => [1001 + 2 * id, dates[t], x]),
      "without a header": stacked("", (id, t, x) => ["abc"[id], dates[t], x]),
      "by year": stacked("firm,year,x", (id, t, x) => [2001 + id, 1980 + t, x]),
      "with day-first dates": stacked("who,date,x", (id, t, x) => [
        "abc"[id],
        `01/${(t % 12) + 1}/${2000 + Math.floor(t / 12)}`,
        x,
      ]),
      "a diary": stacked("person,mood", (id, _, x) => [id + 1, x]),
      "a diary with row numbers": stacked(",subject_id,mood", (id, t, x) => [40 * id + t, id + 1, x]),
      "a diary that takes turns": interleaved("ID,mood", (id, _, x) => [id + 1, x]),
      "a diary without a header": stacked("", (id, _, x) => [id + 1, x]),
      "a counter that starts again": stacked("mouse,t,x", (id, t, x) => ["abc"[id], t + 1, x]),
      "times that never coincide": stacked("person,time,x", (id, t, x) => [
        id + 1,
        `${dates[t]} 1${id}:00`,
        x,
      ]),
      vintages: stacked("date,vintage,x", (id, t, x) => [dates[t], `2022-0${id + 1}-01`, x]),
      "names that a shell would act on": stacked("the place,date,x", (id, t, x) => [
        `$(it's) ${id}`,
        dates[t],
        x,
      ]),
      "JSON keyed by name": JSON.stringify({
        a: records(0),
        b: [...records(1), { date: "2021-02-13", value: 1 }],
      }),
      "JSON of pairs": JSON.stringify({
        series: [0, 1].map((id) => ({ id: `S${id}`, data: records(id).map(Object.values) })),
      }),
      "JSON of bare lists": JSON.stringify(
        series.map((values, id) => ({ name: "abc"[id], gain: id + 0.5, values })),
      ),
      "JSON with more series than values": JSON.stringify(
        Array.from({ length: 100 }, (_, id) => ({ id, readings: records(id % 3) })),
      ),
      "the World Bank's JSON": JSON.stringify([
        { page: 1 },
        series.flatMap((values, id) =>
          values.map((value, t) => ({ country: { id: "abc"[id] }, date: `${1980 + t}`, value })),
        ),
      ]),
    }),
  )("%s", async (_, content) => {
    const message = await refusal(content);
    expect(message).toContain("--where");
    const [advice, ...more] = adviceIn(message);
    expect(more).toEqual([]);
    expect(await read(content, advice)).toMatchObject({ values: series[0], warnings: "" });
  });
});

const twoKeys = text([
  "geo,sex,year,x",
  ...["BE", "DE"].flatMap((geo, g) =>
    ["F", "M"].flatMap((sex, s) => series[(g + s) % 3].map((x, t) => [geo, sex, 1980 + t, x])),
  ),
]);

test("a panel with two keys is advised both, in each spelling", async () => {
  expect(await refusal(twoKeys)).toContain("--where geo=BE --where sex=F");
  expect(await refusal(twoKeys, { spelling: "key" })).toContain('`where: ["geo=BE","sex=F"]`');
  expect(await refusal(twoKeys, { spelling: "option", where: "sex=M" })).toContain(
    '`where: ["sex=M","geo=BE"]`',
  );
});

test("the command and the library take several conditions", async () => {
  const file = fileOf(twoKeys);
  expect([...(await readSeries(file, { where: { GEO: "de", sex: "M" } })).values]).toEqual(series[2]);
  const words = ["periodogram", file, "--likelihood", "dw-5", "--where", "geo=DE", "--where", "sex=M"];
  const { status, stderr } = spawnSync(process.execPath, [COMMAND, ...words], { encoding: "utf8" });
  expect([status, stderr]).toEqual([0, expect.stringContaining("40 yearly values")]);
});

test.each([
  ["geo", /COLUMN=VALUE/],
  ["land=BE", /names no column/],
  ["geo=FR", /No row has "FR".*"BE", "DE"/],
])("the condition %s is refused", async (where, message) => {
  expect(await refusal(twoKeys, { where })).toMatch(message);
});

test.each([{ calendar: "rows" }, { dateColumn: "none" }] as const)(
  "%j still joins a panel, with a warning",
  async (settings) => {
    for (const row of [(id, t, x) => ["abc"[id], dates[t], x], (_, t, x) => [dates[t], x]] satisfies Row[]) {
      const content = stacked("", row);
      expect(await read(content, settings)).toMatchObject({
        values: series.flat(),
        warnings: expect.stringContaining("several"),
      });
      expect(await refusal(content)).not.toMatch(/--calendar|--date-column/);
    }
  },
);

test("phases of one series are read, with a warning if there are no dates", async () => {
  const dated = stacked("date,phase,x", (id, t, x) => [days(120)[40 * id + t], "abc"[id], x]);
  expect(await read(dated)).toMatchObject({ values: series.flat(), warnings: "" });
  const undated = await read(stacked("phase,x", (id, _, x) => ["abc"[id], x]));
  expect(undated).toMatchObject({ values: series.flat(), warnings: expect.stringContaining('"phase"') });
});

test("hours within a date are no panel, nor is a column that happens to differ on a duplicate", async () => {
  const hourly = text([
    "date,hour,x",
    ...series.flat().map((x, t) => [dates[Math.floor(t / 24)], t % 24, x]),
  ]);
  expect(await read(hourly)).toMatchObject({ values: series.flat(), warnings: "" });
  const sky = text([
    "date,sky,x",
    ...series[0].map((x, t) => [dates[t === 9 ? 8 : t], t === 9 || x > 1 ? "rain" : "sun", x]),
  ]);
  expect(adviceIn(await refusal(sky))).toEqual([]);
});

describe("reading each series of a panel", () => {
  test("one bad id does not stop the others", async () => {
    const file = fileOf(
      interleaved("date,id,x", (id, t, x) => [dates[t], 7 * id, id === 1 && t === 5 ? "oops" : x]),
    );
    const [a, b, c] = await readEach({ file, spelling: "key" }, "id");
    expect([a.key, b.key, c.key]).toEqual(["0", "7", "14"]);
    expect([a, c].map(({ read }) => [...(read?.values ?? [])])).toEqual([series[0], series[2]]);
    expect([listLabels(c.read.dates), c.read?.lines[1]]).toEqual([dates, 7]);
    expect(b.error).toBeInstanceOf(InputError);
    expect(b.error?.message).toMatch(/"id"\) is "7": "oops" at line 18.*`missing: oops`/);
  });

  test("a second key is advised, and then applies to all", async () => {
    const file = fileOf(twoKeys);
    expect((await readEach({ file }, "geo"))[1].error?.message).toContain("--where sex=F");
    const members = await readEach({ file, where: "sex=M" }, "geo");
    expect(members.map(({ read }) => [...(read?.values ?? [])])).toEqual([series[1], series[2]]);
    await expect(readEach({ file }, "land")).rejects.toThrow(/names no column/);
  });
});

test("beeps within days are one series for each person", async () => {
  const content = stacked("participant,day,beep,x", (id, t, x) => [
    id + 1,
    Math.floor(t / 4) + 1,
    (t % 4) + 1,
    x,
  ]);
  const [person] = adviceIn(await refusal(content));
  const [rows] = adviceIn(await refusal(content, person));
  expect({ ...person, ...rows }).toEqual({ where: ["participant=1"], calendar: "rows" });
  expect(await read(content, { ...person, ...rows })).toMatchObject({ values: series[0], warnings: "" });
});

test("a short count that starts again is no series, and draws a warning", async () => {
  const { values, warnings } = await read(text(["t,x", ...series[0].map((x, t) => [(t % 10) + 1, x])]));
  expect([values, warnings]).toEqual([series[0], expect.stringContaining("starts again")]);
});

test("a station that was moved is one series, but stations that overlap in time are a panel", async () => {
  const moved = stacked("station,date,x", (id, t, x) => ["abc"[id], days(120)[40 * id + t], x]);
  expect((await read(moved)).values).toEqual(series.flat());
  const overlapping = stacked("station,date,x", (id, t, x) => ["abc"[id], days(120)[3 * t + id], x]);
  expect(await refusal(overlapping)).toContain("--where station=a");
});

test.each([
  ["ids with four rows each", "person", (t) => `p${Math.floor(t / 4)}`],
  ["a numbered group that comes in no order", "group", (t) => 1 + Math.floor(3 * Math.abs(Math.sin(t * t)))],
  ["short spells of a column that names no group", "sky", (t) => `s${Math.floor(t / 8)}`],
])("%s make no panel", async (_, name, cell) => {
  const content = text([`${name},x`, ...series.flat().map((x, t) => [cell(t), x])]);
  expect(await read(content, { column: "x" })).toMatchObject({ values: series.flat(), warnings: "" });
});
