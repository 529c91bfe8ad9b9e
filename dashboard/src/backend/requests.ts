// The three ways in which a screen reaches the service: a call, a watch and a change.
import { SlotlockError } from '@slotlock/client';
import type { CallableName, Input, Live, ResultOf, SlotlockClient } from '@slotlock/client';
import { useLive, useSlotlock } from '@slotlock/client/react';
import { useMutation, useQuery, useQueryClient } from '@tanstack/react-query';
import { useEffect, useRef, useState, type DependencyList } from 'react';

export interface Loading<T> {
  data?: T;
  error?: Error | null;
  refetch(): unknown;
}

interface CallSettings {
  /** Asked for again at this interval. */
  everyMs?: number;
  /** A live value, at each change of which it is asked for again. */
  follows?: number;
  /** Too costly to ask for again after every change, or whenever the window regains the focus. */
  costly?: boolean;
}

/** How long typing must pause before what was typed is sent. */
export const TYPING_MS = 250;

const COSTLY_FRESH_MS = 5 * 60_000;

/** A null request asks for nothing yet. */
export function useCall<N extends CallableName>(
  name: N,
  request: Input<N> | null,
  { everyMs, follows, costly = false }: CallSettings = {},
) {
  const client = useSlotlock();
  const query = useQuery<ResultOf<N>>({
    queryKey: [name, request],
    queryFn: ({ signal }) => client.call(name, request as Input<N>, { signal, attempts: 3 }),
    enabled: request !== null,
    retry: false,
    refetchInterval: everyMs,
    refetchOnWindowFocus: !costly,
    staleTime: costly ? COSTLY_FRESH_MS : 0,
    meta: { costly },
  });
  const { refetch } = query;
  const followed = useRef(follows);
  useEffect(() => {
    if (followed.current !== follows) void refetch();
    followed.current = follows;
  }, [follows, refetch]);
  return query;
}

export function useWatch<T>(
  read: (client: SlotlockClient) => Live<T> | undefined,
  deps: DependencyList,
): Loading<T> {
  const [attempt, setAttempt] = useState(0);
  return { ...useLive(read, [attempt, ...deps]), refetch: () => setAttempt(attempt + 1) };
}

/** Makes every list on screen ask again. */
export function useRefresh(): () => void {
  const queries = useQueryClient();
  return () => void queries.invalidateQueries({ predicate: ({ meta }) => !meta?.costly });
}

/** Nothing is queued for later: by then the desk may have promised the time to someone else. */
export function requireOnline(): void {
  if (!navigator.onLine)
    throw new SlotlockError(
      'busy',
      'You are offline, so nothing was changed. Try again when you are back online.',
      { retryAfterMs: 0 },
    );
}

export interface Change<Argument> {
  run(argument: Argument): void;
  pending: boolean;
  error: Error | null;
  reset(): void;
}

/** A second `run` while the first is under way does nothing. */
export function useChange<Result, Argument = void>(
  act: (client: SlotlockClient, argument: Argument) => Promise<Result>,
  outcomes: {
    onSuccess?(result: Result, argument: Argument): void;
    onError?(error: Error): void;
  } = {},
): Change<Argument> {
  const client = useSlotlock();
  const refresh = useRefresh();
  const running = useRef(false);
  const { mutate, isPending, error, reset } = useMutation({
    networkMode: 'always',
    async mutationFn(argument: Argument) {
      requireOnline();
      return act(client, argument);
    },
    ...outcomes,
    onSettled() {
      running.current = false;
      refresh();
    },
  });
  return {
    run(argument) {
      if (running.current) return;
      running.current = true;
      mutate(argument);
    },
    pending: isPending,
    error,
    reset: () => void (running.current || reset()),
  };
}

/** One key for the life of a form, so that however often it is sent it takes effect once. */
export function useKey(): string {
  return useState(() => crypto.randomUUID())[0];
}
