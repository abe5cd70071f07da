// Just enough of CUDA for g++ to run the generated kernels, with blocks and threads in shuffled order.
// A kernel with barriers gives each thread a stack of its own, and switches stacks at each barrier.
#include <stdio.h>
#include <stdlib.h>
#include <ucontext.h>

#define __global__
#define __device__ static
#define __forceinline__ inline
#define __shared__ static
#define __launch_bounds__(threads, blocks)
#define fabsf __builtin_fabsf
#define sqrtf __builtin_sqrtf
#define expf __builtin_expf
#define logf __builtin_logf
#define log __builtin_log
#define fabs __builtin_fabs
#define sqrt __builtin_sqrt
#define exp __builtin_exp

struct Dimensions { unsigned x, y, z; };
static Dimensions threadIdx, blockIdx, blockDim, gridDim;

namespace shim {
constexpr unsigned MAX_THREADS = 1024, STACK_BYTES = 1 << 16;
static ucontext_t scheduler, fibers[MAX_THREADS];
static char stacks[MAX_THREADS][STACK_BYTES];
static unsigned current, finished;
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

static void fiber() { kernel(); ++finished; }

static void run_block(bool has_barriers) {
  const unsigned threads = blockDim.x * blockDim.y * blockDim.z;
  unsigned order[MAX_THREADS];
  for (unsigned n = 0; has_barriers && n < threads; ++n) {
    if (!fibers[n].uc_link) getcontext(&fibers[n]);
    fibers[n].uc_stack = {stacks[n], 0, STACK_BYTES};
    fibers[n].uc_link = &scheduler;
    makecontext(&fibers[n], fiber, 0);
  }
  for (finished = 0; finished < threads;) {
    if (finished) { fputs("some threads left the kernel while others wait at a barrier\n", stderr); abort(); }
    shuffle(order, threads);
    for (unsigned n = 0; n < threads; ++n) {
      threadIdx = position(current = order[n], blockDim);
      if (has_barriers) swapcontext(&scheduler, &fibers[current]); else fiber();
    }
  }
}

static void launch(void (*call)(), const unsigned* shape, unsigned long long seed, bool has_barriers) {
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

static inline void __syncthreads() { swapcontext(&shim::fibers[shim::current], &shim::scheduler); }
