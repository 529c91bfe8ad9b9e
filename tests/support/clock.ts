/** A clock that moves only when the test moves it. */
export interface TestClock {
  /** Milliseconds since the epoch. */
  now(): number;
  set(time: string | number): void;
  advance(by: {
    days?: number;
    hours?: number;
    minutes?: number;
    seconds?: number;
    ms?: number;
  }): void;
}

const toMs = (time: string | number) => (typeof time === 'string' ? Date.parse(time) : time);

export function createClock(start: string | number): TestClock {
  let nowMs = toMs(start);
  return {
    now: () => nowMs,
    set(time) {
      nowMs = toMs(time);
    },
    advance({ days = 0, hours = 0, minutes = 0, seconds = 0, ms = 0 }) {
      nowMs += (((days * 24 + hours) * 60 + minutes) * 60 + seconds) * 1000 + ms;
    },
  };
}
