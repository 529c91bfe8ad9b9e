export interface AuditPage {
  violations: unknown[];
  cursor?: string | null;
}

/** Follows the audit's cursor to its end, and gives every violation. */
export async function auditToEnd(
  page: (request: { resourceId?: string; cursor?: string }) => Promise<AuditPage>,
  resourceId?: string,
): Promise<unknown[]> {
  const violations: unknown[] = [];
  let cursor: string | null | undefined;
  do {
    const result = await page({ ...(resourceId && { resourceId }), ...(cursor && { cursor }) });
    violations.push(...result.violations);
    cursor = result.cursor;
  } while (cursor);
  return violations;
}
