// The library of voice messages.

import type { MessageAudio, VoiceMessage } from "api";
import { useState } from "react";
import { dotted, formatSeconds } from "../format";
import { useAnswer } from "../hooks";
import { Button, IconButton, Problem, Tag } from "../parts/controls";
import { preview, replaying, stopReplay } from "../sound/replay";
import { isAdmin, site } from "../state";
import { usePart, useStore } from "../store";
import { t } from "../text";
import { editMessage, messageDraft, MessageForm } from "./MessageForm";
import { messageName } from "./targets";

function Source({ message, recording }: { message?: VoiceMessage; recording?: MessageAudio }) {
  if (recording) {
    const length = formatSeconds(recording.duration);
    return <Tag look="accent">{dotted(t("message.recording"), length)}</Tag>;
  }
  if (message?.signal !== "SIGNAL_UNSPECIFIED") return <Tag>{t("message.signal")}</Tag>;
  if (message.text) return <Tag>{dotted(t("message.spoken"), message.voice)}</Tag>;
  return <Tag icon="warning" look="alarm">{t("message.missing")}</Tag>;
}

function PreviewButton({ id }: { id: string }) {
  const playing = usePart(replaying, (playing) => playing === `message ${id}`);
  return (
    <IconButton
      icon={playing ? "stop" : "play"}
      look={playing ? "replay active" : "replay"}
      label={playing ? t("replay.stop") : t("line.listen", { name: messageName(id) })}
      onClick={() => (playing ? stopReplay() : preview(id))}
    />
  );
}

export function Messages() {
  const messages = new Map(useStore(site)?.messages.map((each) => [each.id, each]));
  const admin = useStore(isAdmin);
  const { draft } = useStore(messageDraft);
  const [changes, setChanges] = useState(0);
  // Recordings are no part of the site, so nothing tells of somebody else's.
  const { value, error } = useAnswer("ConfigStore.ListMessageAudio", {}, {
    every: 5000,
    version: changes,
  });
  const recordings = new Map(value?.messageAudio.map((each) => [each.id, each]));
  if (admin && draft) {
    return (
      <MessageForm
        draft={draft}
        recording={recordings.get(draft.words.id)}
        onRecorded={() => setChanges((count) => count + 1)}
      />
    );
  }
  return (
    <>
      <Problem text={error && `${t("messages.unread")} ${error}`} />
      <div className="scrolls" tabIndex={0}>
        <table className="messages">
          <thead>
            <tr><th>{t("message")}</th><th>{t("target.playing")}</th><td /></tr>
          </thead>
          <tbody>
            {[...new Set([...messages.keys(), ...recordings.keys()])].map((id) => {
              const [message, recording] = [messages.get(id), recordings.get(id)];
              const name = messageName(id);
              return (
                <tr key={id} data-message={id}>
                  <th scope="row">
                    <bdi>{name}</bdi>
                    <span className="note">{message ? message.text : t("message.unlisted")}</span>
                  </th>
                  <td>{value && <Source message={message} recording={recording} />}</td>
                  <td className="tools">
                    {recording && <PreviewButton id={id} />}
                    {admin && (
                      <IconButton
                        icon="edit"
                        look="edit"
                        label={t("subscriber.edit", { number: name })}
                        onClick={() => editMessage(id)}
                      />
                    )}
                  </td>
                </tr>
              );
            })}
          </tbody>
        </table>
      </div>
      {admin && (
        <footer className="composer">
          <Button id="add-message" icon="plus" onClick={() => editMessage()}>{t("add")}</Button>
        </footer>
      )}
    </>
  );
}
