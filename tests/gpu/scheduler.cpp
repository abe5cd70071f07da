// Runs a kernel's blocks and threads in shuffled order.
// A kernel with barriers gives each thread a stack of its own, and switches stacks at each barrier.
#undef _FORTIFY_SOURCE  // it forbids a jump to another stack
#include <setjmp.h>
#include <stdio.h>
#include <stdlib.h>
#include <ucontext.h>

Dimensions threadIdx, blockIdx, blockDim, gridDim;

namespace shim {
constexpr unsigned MAX_THREADS = 1024, STACK_BYTES = 1 << 16;
static jmp_buf scheduler, fibers[MAX_THREADS];
static char stacks[MAX_THREADS][STACK_BYTES];
static unsigned current, finished, started;
static unsigned long long random_state;
static void (*kernel)();

static void shuffle(unsigned* order, unsigned count) {
  for (unsigned n = 0; n < count; ++n) {
    random_state = random_state * 6364136223846793005ull + 1442695040888963407ull;
    const unsigned other = (random_state >> 33) % (n + 1);
    order[n] = other == n ? n : order[other];
    order[other] = n;
  }
}

static Dimensions position(unsigned n, Dimensions size) {
  return {n % size.x, n / size.x % size.y, n / size.x / size.y};
}

// Not swapcontext, whose system call at each switch would take most of a test's time.
// AddressSanitizer warns of these jumps, but no frame is ever left by one, so its reports hold.
static void switch_stack(jmp_buf from, jmp_buf to) { if (!_setjmp(from)) _longjmp(to, 1); }

static void run_thread() { kernel(); ++finished; }

static void fiber() {
  for (;; run_thread()) switch_stack(fibers[current], scheduler);
}

static void start_fiber() {
  ucontext_t context;
  getcontext(&context);
  context.uc_stack.ss_sp = stacks[current = started++];
  context.uc_stack.ss_size = STACK_BYTES;
  context.uc_link = nullptr;
  makecontext(&context, fiber, 0);
  if (!_setjmp(scheduler)) setcontext(&context);
}

static void run_block(bool has_barriers) {
  const unsigned threads = blockDim.x * blockDim.y * blockDim.z;
  unsigned order[MAX_THREADS];
  while (has_barriers && started < threads) start_fiber();
  for (finished = 0; finished < threads;) {
    if (finished) { fputs("some threads left the kernel while others wait at a barrier\n", stderr); abort(); }
    shuffle(order, threads);
    for (unsigned n = 0; n < threads; ++n) {
      threadIdx = position(current = order[n], blockDim);
      if (has_barriers) switch_stack(scheduler, fibers[current]); else run_thread();
    }
  }
}

void launch(void (*call)(), const unsigned* shape, unsigned long long seed, bool has_barriers) {
  kernel = call, random_state = seed;
  gridDim = {shape[0], shape[1], shape[2]}, blockDim = {shape[3], shape[4], shape[5]};
  const unsigned blocks = gridDim.x * gridDim.y * gridDim.z;
  unsigned* order = (unsigned*)malloc(blocks * sizeof(unsigned));
  shuffle(order, blocks);
  for (unsigned n = 0; n < blocks; ++n) {
    blockIdx = position(order[n], gridDim);
    run_block(has_barriers);
  }
  free(order);
}
}  // namespace shim

void __syncthreads() { shim::switch_stack(shim::fibers[shim::current], shim::scheduler); }
