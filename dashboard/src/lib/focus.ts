/** Focuses an element again. If it has been redrawn, its `data-focus-key` finds the new one. */
export function refocus(element: Element | null): void {
  if (!(element instanceof HTMLElement)) return;
  const { focusKey } = element.dataset;
  const redrawn = !element.isConnected && focusKey;
  const target = redrawn
    ? document.querySelector<HTMLElement>(`[data-focus-key="${CSS.escape(focusKey)}"]`)
    : element;
  target?.focus({ preventScroll: true });
}
