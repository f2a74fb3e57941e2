// Changes to the voice messages. Their words are a part of the site, and their recordings are not.

import type { VoiceMessage } from "api";
import { call, toBase64 } from "../gateway";
import { site } from "../state";
import { t } from "../text";

/** As base64, it must fit into an admin's message to the gateway. */
const MAX_FILE_MB = 6;

export type Words = Pick<VoiceMessage, "id" | "name" | "text" | "voice">;

export function wordsOf(id: string): Words | undefined {
  const found = site.get()?.messages.find((each) => each.id === id);
  return found && { id, name: found.name, text: found.text, voice: found.voice };
}

/** Starts from the site as it was applied, so that no default gets written into it. */
async function revise(
  comment: string,
  change: (messages: VoiceMessage[]) => VoiceMessage[],
): Promise<void> {
  const { site: stored, revision } = await call("ConfigStore.GetSite", {});
  await call("ConfigStore.ApplySite", {
    site: { ...stored, messages: change(stored?.messages ?? []) },
    keepSubscribers: true,
    etag: revision?.etag,
    comment,
  });
}

export function saveWords(words: Words): Promise<void> {
  const shown = site.get()?.messages.find(({ id }) => id === words.id);
  const signal = words.text || !shown ? "SIGNAL_UNSPECIFIED" : shown.signal;
  const message: VoiceMessage = { ...words, signal };
  return revise(`Message ${words.id}`, (messages) =>
    messages.some(({ id }) => id === words.id)
      ? messages.map((each) => (each.id === words.id ? message : each))
      : [...messages, message]);
}

export async function removeRecording(id: string): Promise<void> {
  await call("ConfigStore.DeleteMessageAudio", { id });
}

/** The site goes first, since it refuses while anything uses the message. */
export async function removeMessage(id: string, recorded: boolean): Promise<void> {
  await revise(`Remove message ${id}`, (messages) => {
    if (recorded || messages.some((each) => each.id === id)) {
      return messages.filter((each) => each.id !== id);
    }
    throw new Error(t("message.builtIn"));
  });
  if (recorded) await removeRecording(id);
}

export async function upload(id: string, file: File): Promise<void> {
  if (file.size > MAX_FILE_MB * 1e6) throw new Error(t("message.tooLarge", { size: MAX_FILE_MB }));
  const bytes = new Uint8Array(await file.arrayBuffer());
  await call("ConfigStore.UploadMessageAudio", { id, file: toBase64(bytes) });
}
