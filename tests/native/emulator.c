/* Runs the instructions of VNNI, GFNI, VBMI and IFMA on a processor that lacks them, under Linux.
 *
 * Each one traps when it is first met, and is replaced by a jump to a detour. That saves the
 * registers, computes on them what Intel's manual prescribes, and jumps back. So the machine code
 * that is checked is the compiler's own. One thread may run at a time. The vectors themselves must
 * be there: 512 bits need AVX-512.
 */
#define _GNU_SOURCE
#include "emulator.h"

long emulated_instructions;

#if defined(__linux__) && defined(__x86_64__)
#include <cpuid.h>
#include <signal.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <ucontext.h>

typedef union {
    uint8_t bytes[64];
    int8_t signed_bytes[64];
    int16_t shorts[32];
    uint32_t ints[16];
    uint64_t words[8];
} Vector;

typedef struct {
    int code;                 /* the opcode map, and then the opcode */
    int target, first, other; /* registers; `other` is -1 for memory */
    int size, lane, mask, zeroing, broadcast, immediate;
    const char *memory;
} Instruction;

enum {
    DOT_BYTES = 0x250,
    DOT_SHORTS = 0x252,
    PERMUTE_OVER_INDEX = 0x275,
    PERMUTE_OVER_TABLE = 0x27d,
    PERMUTE = 0x28d,
    MADD52_LOW = 0x2b4,
    MADD52_HIGH = 0x2b5,
    AFFINE = 0x3ce,
};

enum { XMM = 1, YMM_TOP = 2, MASKS = 5, ZMM_TOP = 6, ZMM_LATER = 7 }; /* the parts of XSAVE */
static unsigned offsets[8] = {0, 160}, sizes[8] = {0, 256};

/* A part that is all zero may not have been saved. */
static char *saved_part(char *state, int part) {
    if (!(state[512] >> part & 1)) memset(state + offsets[part], 0, sizes[part]);
    state[512] |= (char)(1 << part);
    return state + offsets[part];
}

static void move_register(char *state, int r, Vector *v, int is_written) {
    int parts[3] = {XMM, YMM_TOP, ZMM_TOP}, starts[3] = {0, 16, 32}, lengths[3] = {16, 16, 32};
    for (int i = 0; i < 3 && sizes[parts[i]]; i++) {
        char *place = r < 16 ? saved_part(state, parts[i]) + r * lengths[i]
                             : saved_part(state, ZMM_LATER) + (r - 16) * 64 + starts[i];
        if (is_written) memcpy(place, v->bytes + starts[i], lengths[i]);
        else memcpy(v->bytes + starts[i], place, lengths[i]);
    }
}

/* Returns the address of the next instruction. One that is relative counts from `next`. */
static const uint8_t *decode(const uint8_t *at, const int64_t *registers, const uint8_t *next,
                             Instruction *op) {
    int evex = at[0] == 0x62, high = ~at[1], x = high >> 6 & 1, b = high >> 5 & 1;
    if (!evex && at[0] != 0xc4) return NULL;
    op->code = (at[1] & 7) << 8 | at[3 + evex];
    op->lane = op->code == DOT_BYTES || op->code == DOT_SHORTS     ? 4
               : op->code == MADD52_LOW || op->code == MADD52_HIGH ? 8
                                                                   : 1;
    op->size = 16 << (evex ? at[3] >> 5 & 3 : at[2] >> 2 & 1);
    op->first = (~at[2] >> 3 & 15) | (evex ? (~at[3] & 8) << 1 : 0);
    op->broadcast = evex && at[3] & 16 ? (at[2] >> 7 ? 8 : 4) : 0;
    op->mask = evex ? at[3] & 7 : 0, op->zeroing = evex && at[3] >> 7;
    at += 4 + evex;
    int mode = *at >> 6, base = *at & 7;
    op->target = (*at++ >> 3 & 7) | (high >> 4 & 8) | (evex ? high & 16 : 0);
    op->other = mode == 3 ? base | b << 3 | (evex && x) << 4 : -1;
    int64_t address = 0;
    int is_relative = mode == 0 && base == 5;
    if (mode != 3) {
        if (base == 4) {
            int index = (*at >> 3 & 7) | x << 3;
            if (index != 4) address = registers[index] << (*at >> 6);
            base = *at++ & 7;
        }
        if (mode || base != 5) address += registers[base | b << 3];
        if (mode == 1) address += (int8_t)*at++ * (!evex ? 1 : op->broadcast ?: op->size);
        else if (mode == 2 || base == 5) {
            int32_t displacement;
            memcpy(&displacement, at, 4), address += displacement, at += 4;
        }
    }
    if (op->code >> 8 == 3) op->immediate = *at++;
    op->memory = (const char *)(address + (is_relative ? (int64_t)next : 0));
    return at;
}

/* Lane i of the result. */
static uint64_t compute(const Instruction *op, int i, const Vector *old, const Vector *a,
                        const Vector *b) {
    const uint64_t low52 = ((uint64_t)1 << 52) - 1;
    uint64_t r = 0;
    int last = op->size - 1;
    switch (op->code) {
    case DOT_BYTES:
        for (int t = 4 * i; t < 4 * i + 4; t++) r += a->bytes[t] * b->signed_bytes[t];
        return old->ints[i] + r;
    case DOT_SHORTS:
        for (int t = 2 * i; t < 2 * i + 2; t++) r += a->shorts[t] * b->shorts[t];
        return old->ints[i] + r;
    case PERMUTE: return b->bytes[a->bytes[i] & last];
    case PERMUTE_OVER_INDEX: return (old->bytes[i] & op->size ? b : a)->bytes[old->bytes[i] & last];
    case PERMUTE_OVER_TABLE: return (a->bytes[i] & op->size ? b : old)->bytes[a->bytes[i] & last];
    case MADD52_LOW:
    case MADD52_HIGH: {
        unsigned __int128 product =
            (unsigned __int128)(a->words[i] & low52) * (b->words[i] & low52);
        return old->words[i] + ((uint64_t)(product >> (op->code == MADD52_HIGH ? 52 : 0)) & low52);
    }
    case AFFINE:
        for (int t = 0; t < 8; t++) r |= __builtin_parity(b->bytes[(i | 7) - t] & a->bytes[i]) << t;
        return r ^ op->immediate;
    }
    fprintf(stderr, "the emulator lacks opcode %x\n", op->code);
    abort();
}

typedef struct {
    uint8_t code[32], original[16];
    const uint8_t *next;
    void (*entry)(void);
} Detour;

static Detour detours[4096] __attribute__((aligned(4096))), *unused_detour = detours;

/* registers[17] is the return address into the detour, which has stepped over the red zone. */
__attribute__((used)) static void emulate(char *state, int64_t *registers) {
    const Detour *detour = (const Detour *)(registers[17] & -sizeof(Detour));
    Instruction op = {0};
    Vector old, a, b, result = {{0}};
    uint64_t mask = ~(uint64_t)0;
    registers[4] = (int64_t)(registers + 18) + 128;
    decode(detour->original, registers, detour->next, &op);
    move_register(state, op.target, &old, 0), move_register(state, op.first, &a, 0);
    if (op.other >= 0) move_register(state, op.other, &b, 0);
    for (int i = 0; op.other < 0 && i < op.size; i++)
        b.bytes[i] = op.memory[op.broadcast ? i % op.broadcast : i];
    if (op.mask) memcpy(&mask, saved_part(state, MASKS) + 8 * op.mask, 8);
    for (int i = 0; i < op.size / op.lane; i++) {
        uint64_t lane = compute(&op, i, &old, &a, &b);
        if (mask >> i & 1) memcpy(result.bytes + i * op.lane, &lane, op.lane);
        else if (!op.zeroing) memcpy(result.bytes + i * op.lane, old.bytes + i * op.lane, op.lane);
    }
    move_register(state, op.target, &result, 1);
    emulated_instructions++;
}

/* Saves the flags and all the registers, in the order of their numbers, around `emulate`. */
void enter_emulator(void);
__asm__(".pushsection .text; enter_emulator: pushfq\n"
        ".irp r,r15,r14,r13,r12,r11,r10,r9,r8,rdi,rsi,rbp,rax,rbx,rdx,rcx,rax; push %\\r; .endr\n"
        "mov %rsp, %rbx; sub $4096, %rsp; and $-64, %rsp\n"
        ".irp at,512,520,528,536,544,552,560,568; movq $0, \\at(%rsp); .endr\n"
        "mov $0xe6, %eax; xor %edx, %edx; xsave (%rsp); vzeroupper\n"
        "mov %rsp, %rdi; mov %rbx, %rsi; call emulate\n"
        "mov $0xe6, %eax; xor %edx, %edx; xrstor (%rsp); mov %rbx, %rsp\n"
        ".irp r,rax,rcx,rdx,rbx,rbp,rbp,rsi,rdi,r8,r9,r10,r11,r12,r13,r14,r15; pop %\\r; .endr\n"
        "popfq; ret; .popsection");

static void put_jump(uint8_t *at, const uint8_t *target) {
    int32_t distance = (int32_t)(target - at - 5);
    if (at + 5 + distance != target) abort();
    at[0] = 0xe9, memcpy(at + 1, &distance, 4);
}

static void make_writable(void *start, size_t size) {
    uintptr_t offset = (uintptr_t)start % 4096;
    if (mprotect((char *)start - offset, size + offset, PROT_READ | PROT_WRITE | PROT_EXEC))
        abort();
}

static void add_detour(int signal, siginfo_t *info, void *context) {
    /* lea -128(%rsp), %rsp; call *entry(%rip); lea 128(%rsp), %rsp */
    static const char code[] = "\x48\x8d\x64\x24\x80\xff\x15\x2d\0\0\0\x48\x8d\xa4\x24\x80\0\0\0";
    uint8_t *at = (uint8_t *)((ucontext_t *)context)->uc_mcontext.gregs[REG_RIP];
    int64_t registers[16] = {0};
    Instruction op;
    Detour *detour = unused_detour++;
    if (!(detour->next = decode(at, registers, NULL, &op))) abort();
    memcpy(detour->original, at, detour->next - at), memcpy(detour->code, code, sizeof code);
    detour->entry = enter_emulator;
    put_jump(detour->code + sizeof code - 1, detour->next);
    make_writable(at, 5), put_jump(at, detour->code);
}

int start_emulator(void) {
    unsigned unused, enabled;
    __cpuid_count(13, 0, enabled, unused, unused, unused);
    for (int part = YMM_TOP; part <= ZMM_LATER; part++)
        if (enabled >> part & 1)
            __cpuid_count(13, part, sizes[part], offsets[part], unused, unused);
    make_writable(detours, sizeof detours);
    struct sigaction action = {.sa_sigaction = add_detour, .sa_flags = SA_SIGINFO};
    return sigaction(SIGILL, &action, NULL) == 0;
}
#else
int start_emulator(void) { return 0; }
#endif
