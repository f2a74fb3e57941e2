import type { DeskState, Link } from "api";
import { dotted } from "../format";
import { call } from "../gateway";
import { attempt, notify } from "../notices";
import { playCue } from "../sound/alerts";
import { deskState } from "../state";
import { t } from "../text";
import { hasFailed, isLinkOf, kindOf, outcomeName, routeOf } from "./links";

const FAILURES_REMEMBERED = 1000;

/** Releases a link, or marks a message as read. */
export async function closeLink({ id, unread }: Link): Promise<void> {
  const failure = unread ? "failed.markRead" : "failed.release";
  await attempt(failure, call("CallManager.CloseLink", { id }));
}

/** What the desk has lost with a link, unless a call's card or a patch's row says so. */
function lossOf(link: Link, state: DeskState): string | undefined {
  if (link.kind === "VOICE" && link.connectTime) return t("event.LINK_ENDED");
  if (link.desk !== state.desk || link.kind === "CALL") return undefined;
  if (link.kind !== "PATCH") return kindOf(link);
  return state.patches.some((patch) => isLinkOf(patch, link)) ? undefined : t("event.PATCH_ENDED");
}

/** An outcome comes seconds after the request, when the dispatcher may be in another view. */
export function startLinkNotices(): void {
  let seat: string | undefined;
  let known: string[] = [];
  deskState.subscribe(() => {
    const state = deskState.get();
    const justSeated = seat !== state?.desk;
    seat = state?.desk;
    if (!state) return;
    const fresh = state.links.filter((link) => hasFailed(link) && !known.includes(link.id));
    known = [...known, ...fresh.map(({ id }) => id)].slice(-FAILURES_REMEMBERED);
    for (const link of justSeated ? [] : fresh) {
      const loss = lossOf(link, state);
      if (!loss) continue;
      notify(dotted(loss, outcomeName(link.outcome)), routeOf(link), true);
      playCue("refusal");
    }
  });
}
