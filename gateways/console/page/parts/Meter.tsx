import { useEffect, useRef } from "react";
import { levels } from "../state";

const SEGMENTS = 24;

/** Moves without React, because fifty of them change a dozen times a second. */
export function Meter({ of }: { of: string }) {
  const cover = useRef<HTMLSpanElement>(null);
  useEffect(() => {
    let shown: number | undefined;
    const show = () => {
      const lit = Math.round(Math.min(1, levels.get()[of] ?? 0) * SEGMENTS);
      if (lit !== shown) {
        cover.current?.style.setProperty("transform", `scaleX(${1 - lit / SEGMENTS})`);
      }
      shown = lit;
    };
    show();
    return levels.subscribe(show);
  }, [of]);
  return <span className="meter" aria-hidden="true"><span ref={cover} /></span>;
}
