import { useEffect, useState } from "react";
import type { Method, Request, Response } from "./gateway";
import { call } from "./gateway";
import { causeOf } from "./notices";
import { connection, now } from "./state";
import { usePart } from "./store";

const ARMED_AFTER_MS = 700;

/** The gateway's time, anew twice a second. */
export function useNow(): number {
  const [, setTicks] = useState(0);
  useEffect(() => {
    const timer = setInterval(() => setTicks((ticks) => ticks + 1), 500);
    return () => clearInterval(timer);
  }, []);
  return now();
}

/**
 * False for a moment after the component appears, so that a click that was meant for its
 * predecessor does not act on it unread.
 */
export function useArmed(): boolean {
  const [armed, setArmed] = useState(false);
  useEffect(() => {
    const timer = setTimeout(() => setArmed(true), ARMED_AFTER_MS);
    return () => clearTimeout(timer);
  }, []);
  return armed;
}

interface Outcome<T> {
  /** The last answer, which may be to an earlier request. */
  value?: T;
  error?: string;
}

interface Asking {
  zone?: string;
  /** Asks again this often, in ms. */
  every?: number;
  /** Asks again when this changes. */
  version?: unknown;
}

/**
 * Calls a method whenever the request changes, and after reconnecting. An undefined request asks
 * nothing. `fresh` says that the outcome is that of the present request.
 */
export function useAnswer<M extends Method>(
  method: M,
  request: Request<M> | undefined,
  { zone, every, version }: Asking = {},
): Outcome<Response<M>> & { fresh: boolean } {
  const json = JSON.stringify(request) as string | undefined;
  const up = usePart(connection, (state) => state === "up");
  const [outcome, setOutcome] = useState<Outcome<Response<M>> & { json?: string }>({});
  useEffect(() => {
    if (json === undefined) return;
    let wanted = true;
    let timer: number | undefined;
    const ask = async () => {
      const next = await call(method, JSON.parse(json) as Request<M>, zone).then(
        (value) => ({ value }),
        (error: unknown) => ({ error: causeOf(error) }),
      );
      if (!wanted) return;
      setOutcome({ ...next, json });
      const again = "error" in next ? 3000 : every;
      if (again !== undefined) timer = setTimeout(ask, again);
    };
    void ask();
    return () => {
      wanted = false;
      clearTimeout(timer);
    };
  }, [method, json, zone, every, version, up]);
  return { ...outcome, fresh: json !== undefined && outcome.json === json };
}

/** Runs one piece of work at a time, and says whether one is running. */
export function useBusy(): [boolean, (work: () => Promise<unknown>) => void] {
  const [busy, setBusy] = useState(false);
  const run = (work: () => Promise<unknown>) => {
    if (busy) return;
    setBusy(true);
    void work().finally(() => setBusy(false));
  };
  return [busy, run];
}
