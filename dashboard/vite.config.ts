import { defaultClientConditions, defineConfig } from 'vite';

export default defineConfig(({ mode }) => {
  const isLocal = mode === 'local-stack';
  return {
    resolve: {
      conditions: ['slotlock-source', ...defaultClientConditions],
      // Chosen here, so that the demo sign-ins cannot reach a production build.
      alias: { '#connect': `/src/backend/${isLocal ? 'local-stack' : 'hosting'}.ts` },
    },
    build: {
      outDir: isLocal ? 'dist-local' : 'dist',
      reportCompressedSize: false,
      chunkSizeWarningLimit: 2000,
      // Mantine marks its modules "use client", which means nothing without a server renderer.
      rolldownOptions: { checks: { moduleLevelDirective: false, pluginTimings: false } },
    },
  };
});
