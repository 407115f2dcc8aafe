// build.js names this file as an entry point. Nothing starts it.
export {};
