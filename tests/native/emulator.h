/* Returns whether missing instructions are emulated from now on (emulator.c). */
int start_emulator(void);

extern long emulated_instructions;
