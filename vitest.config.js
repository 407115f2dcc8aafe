const coverage = process.env.TODICT_COVERAGE && (await import('./test/coverage/instrument.js'));

export default {
  plugins: coverage ? [coverage.vitePlugin] : [],
  test: {
    include: ['test/**/*.test.ts'],
    setupFiles: ['test/support/setup.ts'],
    // Vitest leaves one core free by default, which is half of a small machine.
    maxWorkers: '100%',
    testTimeout: coverage ? 600_000 : 120_000,
  },
};
