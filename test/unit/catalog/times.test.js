import assert from "node:assert/strict";
import fc from "fast-check";
import { assertRefused, codes, isoTimes, mark, read } from "./support";

const INSTANT = "2019-07-16T17:03:09.500Z";
const column = (name, ...cells) => [name, ...cells].join("\n");

describe("dates and times", () => {
  const spellings = [
    "2019-07-16T17:03:09.5Z",
    "2019-07-16 17:03:09,5 UTC",
    "2019/7/16 17:3:9.5",
    "2019-07-16T10:03:09.500-07:00",
    "2019-07-16T22:33:09.5+0530",
    "2019-07-16 18:03:09.5+01",
    "2019-07-17 02:03:09.5 JST",
    "2019-07-16T16:62:69.5",
    "07/16/2019 05:03:09.5 PM",
    "7/16/2019 5:03:09.5 p.m.",
    "16.07.2019 17:03:09.5",
    "16 Jul 2019 17:03:09.5",
    "Tue, 16 July 2019 19:03:09.5 GMT+2",
    "Tue Jul 16 17:03:09.5 UTC 2019",
    "16JUL2019:17:03:09.5",
    "July 16, 2019 at 5:03:09.5 PM",
    "20190716T170309.5Z",
    "20190716170309.5",
    "2019年7月16日 17時3分9.5秒",
  ];
  for (const cell of spellings) it(cell, () => assert.deepEqual(isoTimes(read(column("time", cell))), [INSTANT]));

  const layouts = [
    "Date;Time\n2019-07-16;17:03:09.5",
    "date,time\n07/16/2019 12:00:00 AM,5:03:09.5 PM",
    "date,time (hhmmss)\n20190716,170309.5",
    "Date,Time (JST)\n2019-07-17,02:03:09.5",
    "Date (JST),Hour (JST),Minute,Second\n2019-07-17,2,3,9.5",
    "Date,Hour (JST),Minute,Second\n2019-07-17,2,3,9.5",
    "Year (JST),Month,Day,Hour,Minute,Second\n2019,7,17,2,3,9.5",
    "local_time,x,y\n2019-07-16 10:03:09.5 PDT,1,2",
    "date,time\n2019-07-16,1899-12-31 17:03:09.5",
    "date,time,ampm\n2019-07-16,17:03:09.5,PM",
    "time (UTC-7)\n2019-07-16 10:03:09.5",
    "yyyy mm dd hh mm ss\n2019 7 16 17 3 9.5",
    "Y M D h m s lon lat\n2019 7 16 17 3 9.5 1 2",
    "year,month,day,time\n2019,Jul,16,17:03:09.5",
    "year,doy,hour,min,sec,msec\n2019,197,17,3,9,500",
    "year,month,day,hour,minute,second\n2019,7,16,17,4,-50.5",
    "start_dt,start_tm,x,y\n07/16/2019,17:03:09.5,1,2",
    "Date Time x y Event ID\n2019/07/16 17:03:09.5 1 2 7",
    "date,hour,minute,second\n2019-07-16,17,3,9.5",
    "onset_date,onset_time,x,y\n2019-07-16,17:03:09.5,1,2",
    "time x y\n2019-07-16 17:03:09.5 1 2",
    "time x y\n07/16/2019 5:03:09.5 PM 1 2",
    "time\n1563296589500",
    "timestamp\n1563296589.5",
    "epoch_us\n1563296589500000",
    `decimal year\n${2019 + (196 * 86400 + 61389.5) / (365 * 86400)}`,
  ];
  for (const content of layouts) {
    it(content.replace("\n", " / "), () => {
      const catalog = read(content);
      assert.deepEqual([isoTimes(catalog), catalog.warnings], [[INSTANT], []]);
    });
  }

  it("agrees with Date on any instant, whether read from bytes or as text", () => {
    const dates = fc.date({ min: new Date("0001-01-01"), max: new Date("9999-01-01"), noInvalidDate: true });
    const agrees = (list) => {
      const texts = list.map((date) => date.toISOString());
      assert.deepEqual([...read(column("time", ...texts)).time.values], list.map(Number));
      assert.deepEqual([...read(JSON.stringify(texts.map((time) => ({ time })))).time.values], list.map(Number));
    };
    fc.assert(fc.property(fc.array(dates, { minLength: 1 }), agrees), { seed: 1, numRuns: 50 });
  });

  it("reads noon, midnight, leap seconds and fractions of a millisecond", () => {
    const catalog = read(
      column("time", "2019-07-16 12:00 AM", "2019-07-16 12:30 PM", "2016-12-31 23:59:60", "2019-07-15 24:00"),
    );
    assert.deepEqual(
      isoTimes(catalog).map((text) => text.slice(0, 16)),
      ["2019-07-16T00:00", "2019-07-16T12:30", "2017-01-01T00:00", "2019-07-16T00:00"],
    );
    assert.equal(read("time\n1970-01-01T00:00:00.00025Z").time.values[0], 0.25);
  });

  it("reads 130 beside a date as 01:30 only if something says so", () => {
    assert.deepEqual(isoTimes(read("acq_date,acq_time\n2019-07-16,130\n2019-07-16,5")), [
      "2019-07-16T01:30:00.000Z",
      "2019-07-16T00:05:00.000Z",
    ]);
    assert.deepEqual(isoTimes(read("date,time\n2019-07-16,0130")), ["2019-07-16T01:30:00.000Z"]);
    assertRefused(() => read("date,time\n2019-07-16,130"), "ambiguous-column", 2, /hhmm.*t = "date"/);
  });

  it("keeps years before 100", () => {
    assert.deepEqual(isoTimes(read("date\n0079-08-24\n1906-04-18"))[0], "0079-08-24T00:00:00.000Z");
    assert.deepEqual(isoTimes(read("year,month,day\n79,8,24\n1906,4,18"))[0], "0079-08-24T00:00:00.000Z");
    assert.deepEqual(codes(read("year,month,day\n94,1,17").warnings), ["assumed-reading"]);
    assertRefused(() => read("date\n79-08-24\n1906-04-18"), "bad-row", 2, /0079/);
  });

  it("takes two-digit years for 1969 to 2068, with a warning", () => {
    const catalog = read("date\n7/16/19\n1/2/94");
    assert.deepEqual(
      [isoTimes(catalog), codes(catalog.warnings)],
      [["2019-07-16T00:00:00.000Z", "1994-01-02T00:00:00.000Z"], ["assumed-reading"]],
    );
    assertRefused(() => read("date\n16/07/19"), "ambiguous-dates", 2, /"dmy" or dates = "ymd"/);
  });

  it("settles day and month by any row, the header or the option, and never guesses", () => {
    const april = "2019-04-03T00:00:00.000Z";
    assert.equal(isoTimes(read("date\n03/04/2019\n13/04/2019"))[0], april);
    assert.equal(isoTimes(read("date (dd/mm/yyyy)\n03/04/2019"))[0], april);
    assert.equal(isoTimes(read("date\n04/03/2019", { dates: "mdy" }))[0], april);
    assert.equal(isoTimes(read("date\n04/04/2019"))[0], "2019-04-04T00:00:00.000Z");
    assert.deepEqual(codes(read("date\n03.04.2019").warnings), ["assumed-reading"]);
    assertRefused(() => read("date\n04/04/2019\n03/04/2019"), "ambiguous-dates", 3, /"03\/04\/2019".*dates = "dmy"/);
    assertRefused(() => read("date\n13/04/2019\n04/13/2019", { skipBadRows: true }), "ambiguous-dates", 3, /line 2/);
    assertRefused(() => read("date\n04/13/2019", { dates: "dmy" }), "bad-row", 2, /day\/month\/year/);
  });

  it("refuses days and times that do not exist", () => {
    for (const cell of [
      "2019-02-29",
      "1900-02-29",
      "2019-13-01",
      "2019-07-16T25:00:00",
      "2019-07-16 13:00 PM",
      "2019-07-16 10:00 CST",
      "soon",
    ]) {
      assertRefused(() => read(column("time", "2019-07-01", cell, "2019-07-02")), "bad-row", 3, new RegExp(cell));
    }
    assertRefused(() => read("year,month,day\n2019,4,31"), "bad-row", 2, /"31"/);
    assertRefused(() => read("time,x,y\n33:49.0,1,2"), "missing-column", 2, /spreadsheet/);
    assertRefused(() => read("date,time\n43650,17:33:49"), "ambiguous-dates", 2, /1904/);
  });

  it("takes nothing for a time that only has such a name", () => {
    for (const content of ["tag,x,y\n7,1,2", "data,x,y\n7,1,2", "datum,x,y\nWGS84,1,2", "time,x,y\nnight,1,2"]) {
      assert.equal(read(content).time, undefined, content);
    }
    for (const content of [
      "year,month,day,h\n2019,7,16,12",
      "date,hours\n2019-07-16,12",
      "date,time\n2019-07-16,night",
    ]) {
      assert.deepEqual(isoTimes(read(content)), ["2019-07-16T00:00:00.000Z"], content);
    }
  });

  it("says when it leaves a zone or a time of day unused", () => {
    for (const content of [
      "date,start\n2019-07-16,12:00",
      "year,month,day,start\n2019,7,16,12:00",
      "date,time\n2019/07/16 04:00:00+00,17:03\n2019/07/17 04:00:00+00,11:03",
      "date,time,AM/PM\n2019-07-16,5:03,PM",
      "year,month,day,hour,timezone\n2019,7,16,12,PST",
      "time_pst,x,y\n2019-07-16 12:00,1,2",
      "Local Time,x,y\n2019-07-16 12:00,1,2",
      "time (CST)\n2019-07-16 12:00",
      "time,timezone\n2019-07-16 12:00,US/Pacific",
    ]) {
      assert.deepEqual(codes(read(content).warnings), ["assumed-reading"], content);
    }
  });

  it("reports a missing time of day", () => {
    for (const content of ["date,time\n1693-01-11,\n1908-12-28,04:20", "year,mo,da,ho\n1693,1,11,\n1908,12,28,4"]) {
      assert.deepEqual(
        [isoTimes(read(content))[0], codes(read(content).warnings)],
        ["1693-01-11T00:00:00.000Z", ["assumed-reading"]],
      );
    }
  });
});

describe("numeric times", () => {
  const timeOf = (content, hints, options) => {
    const { dates, values } = read(content, options, hints).time;
    return dates ? new Date(values[0]).toISOString() : values[0];
  };

  it("uses them as they are in a column t, when small, or for a window in numbers", () => {
    assert.equal(timeOf("t\n1563296589"), 1563296589);
    assert.equal(timeOf("time\n2019.5"), 2019.5);
    assert.equal(timeOf("year\n2019"), 2019);
    assert.equal(timeOf("time\n1563296589", { dates: false }), 1563296589);
    assert.equal(timeOf("date\n43650", { dates: false }), 43650);
    assert.equal(timeOf("t\n2019.5", { dates: true }), 2019.5);
    assert.equal(timeOf("lon,lat,birth\n1,2,14.5", {}, { columns: { t: "birth" } }), 14.5);
  });

  it("reads dates from them for a window in dates", () => {
    assert.equal(timeOf("t\n1563296589.5", { dates: true }), INSTANT);
    assert.equal(timeOf("time\n2020.5", { dates: true }), "2020-07-02T00:00:00.000Z");
    assert.equal(timeOf("year\n2019", { dates: true }), "2019-01-01T00:00:00.000Z");
    assert.equal(read("time\n1563296589").columns.t, "time (seconds since 1970)");
  });

  it("lets the window choose between dates and numbers in one file", () => {
    const content = "time,t\n2019-07-16T17:03:09.5Z,3.5";
    assert.deepEqual([timeOf(content), timeOf(content, { dates: false })], [INSTANT, 3.5]);
    assert.deepEqual(mark(read(content), "t"), [3.5]);
  });

  it("asks which of several columns of dates is meant", () => {
    const content = "report_date,onset_date,x,y\n2019-07-20,2019-07-16,1,2";
    assertRefused(() => read(content, {}, { dates: true }), "ambiguous-column", undefined, /t = "onset_date"/);
    assert.equal(timeOf(content, {}, { columns: { t: "Onset_Date" } }), "2019-07-16T00:00:00.000Z");
  });
});
