import alarm from "bootstrap-icons/svg/bell-fill.svg";
import announce from "bootstrap-icons/svg/megaphone-fill.svg";
import back from "bootstrap-icons/svg/chevron-left.svg";
import call from "bootstrap-icons/svg/telephone-fill.svg";
import checked from "bootstrap-icons/svg/check-square-fill.svg";
import close from "bootstrap-icons/svg/x-lg.svg";
import download from "bootstrap-icons/svg/download.svg";
import edit from "bootstrap-icons/svg/pencil.svg";
import emergency from "bootstrap-icons/svg/exclamation-octagon-fill.svg";
import end from "bootstrap-icons/svg/telephone-x-fill.svg";
import envelope from "bootstrap-icons/svg/envelope-fill.svg";
import forward from "bootstrap-icons/svg/chevron-right.svg";
import grid from "bootstrap-icons/svg/grid-3x3-gap-fill.svg";
import group from "bootstrap-icons/svg/people-fill.svg";
import history from "bootstrap-icons/svg/clock-history.svg";
import idle from "bootstrap-icons/svg/dash-lg.svg";
import incoming from "bootstrap-icons/svg/telephone-inbound-fill.svg";
import info from "bootstrap-icons/svg/info-circle.svg";
import key from "bootstrap-icons/svg/key-fill.svg";
import keyboard from "bootstrap-icons/svg/keyboard.svg";
import link from "bootstrap-icons/svg/arrow-left-right.svg";
import listen from "bootstrap-icons/svg/headphones.svg";
import microphone from "bootstrap-icons/svg/mic-fill.svg";
import muted from "bootstrap-icons/svg/volume-mute-fill.svg";
import noLink from "bootstrap-icons/svg/wifi-off.svg";
import noMicrophone from "bootstrap-icons/svg/mic-mute-fill.svg";
import off from "bootstrap-icons/svg/power.svg";
import ok from "bootstrap-icons/svg/check-circle-fill.svg";
import opened from "bootstrap-icons/svg/envelope-open.svg";
import outgoing from "bootstrap-icons/svg/telephone-outbound-fill.svg";
import patch from "bootstrap-icons/svg/link-45deg.svg";
import play from "bootstrap-icons/svg/play-fill.svg";
import plus from "bootstrap-icons/svg/plus-lg.svg";
import putThrough from "bootstrap-icons/svg/telephone-forward-fill.svg";
import receiving from "bootstrap-icons/svg/soundwave.svg";
import remove from "bootstrap-icons/svg/trash3.svg";
import repeater from "bootstrap-icons/svg/arrow-repeat.svg";
import replay from "bootstrap-icons/svg/arrow-counterclockwise.svg";
import search from "bootstrap-icons/svg/search.svg";
import send from "bootstrap-icons/svg/send-fill.svg";
import signOut from "bootstrap-icons/svg/box-arrow-right.svg";
import stop from "bootstrap-icons/svg/stop-fill.svg";
import telephone from "bootstrap-icons/svg/telephone.svg";
import traffic from "bootstrap-icons/svg/bar-chart-fill.svg";
import transmitting from "bootstrap-icons/svg/broadcast-pin.svg";
import unchecked from "bootstrap-icons/svg/square.svg";
import upload from "bootstrap-icons/svg/upload.svg";
import user from "bootstrap-icons/svg/person-circle.svg";
import volume from "bootstrap-icons/svg/volume-up-fill.svg";
import waiting from "bootstrap-icons/svg/hourglass-split.svg";
import warning from "bootstrap-icons/svg/exclamation-triangle-fill.svg";

const FILES = {
  alarm, announce, back, call, checked, close, download, edit, emergency, end, envelope, forward,
  grid, group, history, idle, incoming, info, key, keyboard, link, listen, microphone, muted,
  noLink, noMicrophone, off, ok, opened, outgoing, patch, play, plus, putThrough, receiving, remove,
  repeater, replay, search, send, signOut, stop, telephone, traffic, transmitting, unchecked,
  upload, user, volume, waiting, warning,
};

export type IconName = keyof typeof FILES;

/** Decoration: the text or the label beside it carries the meaning. */
export function Icon({ name }: { name: IconName }) {
  const paths = [...FILES[name].matchAll(/<path( fill-rule="evenodd")? d="([^"]+)"/g)];
  return (
    <svg className="icon" viewBox="0 0 16 16" aria-hidden="true">
      {paths.map(([, evenOdd, outline]) => (
        <path key={outline} d={outline} fillRule={evenOdd ? "evenodd" : undefined} />
      ))}
    </svg>
  );
}
