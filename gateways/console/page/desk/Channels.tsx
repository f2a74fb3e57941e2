import type { Patch } from "api";
import { classes, dotted } from "../format";
import { call } from "../gateway";
import { deskLinks, hasFailed, isLinkOf, outcomeName } from "../links/links";
import { attempt } from "../notices";
import { Button, Choice, Empty, IconButton, Panel } from "../parts/controls";
import { Icon } from "../parts/Icon";
import { LineChips } from "../phone/Lines";
import { claimPriority, selected } from "../preferences";
import { channelName, desk, deskState, mayDispatch, shownChannels, site } from "../state";
import { remembered, usePart, useStore } from "../store";
import { t } from "../text";
import { Tile } from "./Tile";

const ROOMY_UP_TO = 4;
const OVERVIEW_FROM = 10;

/** Small tiles without controls, so that dozens fit. */
const overview = remembered("overview", false);

function ProfileChoice() {
  const profiles = useStore(desk)?.profiles ?? [];
  const current = usePart(deskState, (state) => state?.profile ?? "");
  const mayAct = useStore(mayDispatch);
  if (profiles.length === 0) return null;
  return (
    <Choice
      id="profile"
      label={t("profile")}
      disabled={!mayAct}
      value={current}
      onChange={(profile) =>
        attempt("failed.profile", call("CallManager.SwitchProfile", { profile }))
      }
      options={[["", t("profile.none")], ...profiles.map(({ name }) => [name, name] as const)]}
    />
  );
}

function PatchButton() {
  const channels = useStore(selected);
  const patches = useStore(deskState)?.patches ?? [];
  const free = !patches.some((patch) => patch.channels.some((id) => channels.includes(id)));
  const create = () => attempt(
    "failed.patch",
    call("CallManager.CreatePatch", { channels, priority: claimPriority() }),
  );
  return (
    <Button
      icon="patch"
      title={t("patch.hint")}
      disabled={channels.length < 2 || !free}
      onClick={create}
    >
      {t("patch.create")}
    </Button>
  );
}

function PatchRow({ patch }: { patch: Patch }) {
  const lastFailure = useStore(deskLinks).find(
    (link) =>
      isLinkOf(patch, link) && hasFailed(link) &&
      Date.parse(link.createTime ?? "") >= Date.parse(patch.createTime ?? ""),
  );
  return (
    <div className={classes("patch", patch.awaitsLink && "awaits-link")}>
      <Icon name={patch.awaitsLink ? "waiting" : "patch"} />
      <p>
        <strong>{t("patch")}</strong> {patch.channels.map(channelName).join(" + ")}
        {patch.awaitsLink && (
          <span className="note" role="status">
            {dotted(t("links.awaited"), lastFailure && outcomeName(lastFailure.outcome))}
          </span>
        )}
      </p>
      {useStore(mayDispatch) && (
        <Button
          onClick={() => attempt("failed.patch", call("CallManager.DeletePatch", { id: patch.id }))}
        >
          {t("patch.end")}
        </Button>
      )}
    </div>
  );
}

export function Channels() {
  const channels = useStore(shownChannels);
  const patches = useStore(deskState)?.patches ?? [];
  const mayPatch = useStore(mayDispatch) && channels.length > 1;
  const hasSite = usePart(site, (settings) => Boolean(settings?.zones.length));
  const hasDesk = usePart(desk, Boolean);
  const many = channels.length >= OVERVIEW_FROM;
  const small = useStore(overview) && many;
  const tools = (
    <>
      <ProfileChoice />
      {mayPatch && <PatchButton />}
      {many && (
        <IconButton
          id="overview"
          icon="grid"
          look={small ? "active" : ""}
          label={t("channels.overview")}
          aria-pressed={small}
          onClick={() => overview.set(!small)}
        />
      )}
    </>
  );
  return (
    <Panel title={t("channels")} look="channels" tools={tools}>
      {patches.map((patch) => <PatchRow key={patch.id} patch={patch} />)}
      <div
        className={classes("tiles", channels.length > ROOMY_UP_TO && "dense", small && "overview")}
      >
        {channels.map((channel) => <Tile key={channel.id} channel={channel} />)}
      </div>
      {channels.length === 0 && (
        <Empty
          icon="noLink"
          title={t(!hasSite ? "channels.noSite" : hasDesk ? "channels.none" : "channels.noDesk")}
        />
      )}
      <LineChips />
    </Panel>
  );
}
