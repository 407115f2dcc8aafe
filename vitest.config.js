const coverage = process.env.TODICT_COVERAGE && (await import('./test/coverage/instrument.js'));

export default {
  plugins: coverage ? [coverage.vitePlugin] : [],
  test: {
    include: ['test/**/*.test.ts'],
    setupFiles: ['test/support/setup.ts'],
    // The files of a worker share their modules, since loading the source anew for each would take half a minute.
    isolate: false,
    // Vitest leaves one core free by default, which is half of a small machine.
    maxWorkers: '100%',
    testTimeout: coverage ? 600_000 : 120_000,
  },
};
