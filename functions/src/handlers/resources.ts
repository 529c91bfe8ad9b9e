import { randomUUID } from 'node:crypto';
import { derivedId, presentResource, withoutUndefined, type StoredResource } from '@slotlock/core';
import type { resourceCallables } from '@slotlock/core/contract/resources';
import { saveResource } from '@slotlock/core/decide/resource';
import { getAvailability } from '@slotlock/core/decide/search';
import type { Handlers } from '../context.ts';
import { readPage, whereEqual } from '../store/paging.ts';

export const resourceHandlers: Handlers<typeof resourceCallables> = {
  saveResource: ({ engine }, actor, settings) =>
    engine.commit(saveResource(actor, settings, derivedId(settings.id, randomUUID()))),

  getAvailability: ({ engine }, actor, request) => engine.read(getAvailability(actor, request)),

  async listResources({ db }, _actor, { pool, ...page }) {
    const query = whereEqual(db.collection('resources'), { pool });
    const { documents, cursor } = await readPage<StoredResource>(query, page);
    return withoutUndefined({ resources: documents.map(presentResource), cursor });
  },
};
