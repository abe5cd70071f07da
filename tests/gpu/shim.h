// Just enough of CUDA for g++ to compile the generated kernels. scheduler.cpp runs them.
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
extern Dimensions threadIdx, blockIdx, blockDim, gridDim;
void __syncthreads();

namespace shim {
void launch(void (*call)(), const unsigned* shape, unsigned long long seed, bool has_barriers);
}
