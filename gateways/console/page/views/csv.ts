import type { Event, EventFilter } from "api";
import { seconds } from "../format";
import { call } from "../gateway";
import { download } from "../parts/download";

export const MAX_CSV_ROWS = 100000;

/** The API's names and values, whatever the page's language, because programs read this too. */
const COLUMNS: Record<string, (event: Event) => string> = {
  time: (event) => event.time ?? "",
  type: (event) => event.type,
  zone: (event) => event.zone,
  channel: (event) => event.channel,
  call_id: (event) => event.callId,
  call_kind: (event) => (event.callKind === "KIND_UNSPECIFIED" ? "" : event.callKind),
  subscriber: (event) => event.subscriber,
  subscriber_name: (event) => event.subscriberName,
  desk: (event) => event.desk,
  user: (event) => event.user,
  priority: (event) => (event.priority === "PRIORITY_UNSPECIFIED" ? "" : event.priority),
  code: (event) => event.code,
  reason: (event) => event.reason,
  by: (event) => event.by,
  seconds: (event) => (event.duration ? String(seconds(event.duration)) : ""),
  point: (event) => event.point,
  recording: (event) => event.recording,
  detail: (event) => event.detail,
  changes: (event) => event.changes.join("\n"),
  line: (event) => event.line,
  number: (event) => event.number,
  called_number: (event) => event.calledNumber,
  message: (event) => event.message,
  alarm: (event) => event.alarm,
  rule: (event) => event.rule,
  note: (event) => event.note,
  announcement: (event) => event.announcement,
  scenario: (event) => event.scenario,
  peer: (event) => event.peer,
  link_kind: (event) => (event.linkKind === "KIND_UNSPECIFIED" ? "" : event.linkKind),
};

/**
 * A spreadsheet runs what starts like a formula, so that gets an apostrophe. So does what follows a
 * semicolon, where spreadsheets in much of Europe start a new cell.
 */
function cell(text: string): string {
  const harmless = text.replace(/(^|[;\t\r\n])(?=[\s"]*[=+\-@＝＋－＠])/g, "$1'");
  return `"${harmless.replace(/"/g, '""')}"`;
}

/** Saves the newest events that fit the filter. Returns whether those were all. */
export async function exportCsv(filter: Partial<EventFilter>): Promise<boolean> {
  // The byte-order mark tells spreadsheets that this is UTF-8.
  const lines = [`\uFEFF${Object.keys(COLUMNS).join(",")}\r\n`];
  let pageToken = "";
  do {
    const page = await call("Journal.ListEvents", { filter, pageSize: 1000, pageToken });
    for (const event of page.events) {
      lines.push(`${Object.values(COLUMNS).map((read) => cell(read(event))).join(",")}\r\n`);
    }
    pageToken = page.nextPageToken;
  } while (pageToken && lines.length <= MAX_CSV_ROWS);
  download("pentone-history.csv", "text/csv", lines);
  return pageToken === "";
}
