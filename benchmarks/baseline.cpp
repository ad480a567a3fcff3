// The paper's ten variants in bitset C++: the yardstick of benchmarks/kernels.py.
//
// Usage: baseline MATRIX N, where MATRIX holds N rows of 64-bit words.
// Prints a line for each variant: its name, the seconds of one run, and its clique.
#include <algorithm>
#include <chrono>
#include <climits>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <memory>
#include <sys/mman.h>
#include <vector>

using Word = uint64_t;
using Set = std::vector<Word>;

static int n, words;
static Word *matrix;
static uint8_t table[1 << 15];

static const Word *row(int v) { return matrix + size_t(v) * words; }
static Word bit(int v) { return Word(1) << (v & 63); }
static bool adjacent(int u, int v) { return row(u)[v >> 6] & bit(v); }

template <class WordAt, class Visit> static void each(WordAt word_at, Visit visit) {
  for (int w = 0, end = words; w < end; w++)
    for (Word x = word_at(w); x; x &= x - 1) visit(64 * w + __builtin_ctzll(x));
}
template <class Visit> static void each_of(const Set &set, Visit visit) {
  each([&](int w) { return set[w]; }, visit);
}
static int count_common(const Word *a, const Word *b) {
  int total = 0;
  for (int w = 0, end = words; w < end; w++) total += __builtin_popcountll(a[w] & b[w]);
  return total;
}
static int degree(int v) { return count_common(row(v), row(v)); }
static void intersect(Set &set, const Word *__restrict other, int from = 0) {
  Word *__restrict data = set.data();
  for (int w = from, end = words; w < end; w++) data[w] &= other[w];
}
static Set everyone() {
  Set set(words, ~Word(0));
  if (n & 63) set.back() = bit(n) - 1;
  return set;
}

static void keep_first_fit(Set &set) {
  for (int w = 0; w < words; w++)
    for (Word pending = set[w]; pending;) {
      int v = 64 * w + __builtin_ctzll(pending);
      pending &= row(v)[w];
      set[w] &= row(v)[w] | bit(v);
      intersect(set, row(v), w + 1);
    }
}
static void complete(Set &clique) {
  Set free = everyone();
  each_of(clique, [&](int u) { intersect(free, row(u)); });
  keep_first_fit(free);
  for (int w = 0; w < words; w++) clique[w] |= free[w];
}

static Set fv_bio() {
  Set clique = everyone();
  keep_first_fit(clique);
  return clique;
}

// Visits the neighbours of a removed vertex, or its non-neighbours if those are fewer.
static Set sd_won() {
  Set left = everyone();
  std::vector<int> degrees(n);
  for (int v = 0; v < n; v++) degrees[v] = degree(v);
  for (int size = n, lowered = 0; size > 0; size--) {
    int least = INT_MAX;
    for (int d : degrees) least = std::min(least, d);
    if (least - lowered == size - 1) break;
    int v = std::find(degrees.begin(), degrees.end(), least) - degrees.begin();
    left[v >> 6] &= ~bit(v);
    degrees[v] = INT_MAX;
    const Word *r = row(v);
    if (2 * (least - lowered) < size) {
      each([&](int w) { return left[w] & r[w]; }, [&](int u) { degrees[u]--; });
    } else {
      each([&](int w) { return left[w] & ~r[w]; }, [&](int u) { degrees[u]++; });
      lowered++;
    }
  }
  return left;
}
static Set sd_ext_won() {
  Set clique = sd_won();
  complete(clique);
  return clique;
}

template <class Score> static Set greedy(Score score) {
  Set clique(words), candidates = everyone();
  for (;;) {
    int best = -1, largest = -1;
    each_of(candidates, [&](int v) {
      int value = score(v, candidates);
      if (value > largest) best = v, largest = value;
    });
    if (best < 0) return clique;
    clique[best >> 6] |= bit(best);
    intersect(candidates, row(best));
  }
}
static Set ld_bio() {
  std::vector<int> degrees(n);
  for (int v = 0; v < n; v++) degrees[v] = degree(v);
  return greedy([&](int v, const Set &) { return degrees[v]; });
}
static Set ld_bin() {
  return greedy([](int v, const Set &among) { return count_common(row(v), among.data()); });
}

static void build_table() {
  for (int mask = 1; mask < 64; mask++) {
    int edges = 0;
    for (int i = 1; i < 6; i++)
      for (int j = 0; j < i; j++) edges |= (mask >> i & mask >> j & 1) << (i * (i - 1) / 2 + j);
    for (int graph = 0; graph < 1 << 15; graph++)
      if ((graph & edges) == edges && __builtin_popcount(mask) > __builtin_popcount(table[graph]))
        table[graph] = mask;
  }
}
static int quasi_exact(int *list, int end) {
  int size = 0;
  for (int first = 0; first < end;) {
    int rest = std::min(first + 6, end), index = 0;
    for (int i = 1; i < rest - first; i++)
      for (int j = 0; j < i; j++)
        index |= adjacent(list[first + i], list[first + j]) << (i * (i - 1) / 2 + j);
    for (int i = first; i < rest; i++)
      if (table[index] >> (i - first) & 1) {
        int v = list[size++] = list[i], kept = rest;
        for (int k = rest; k < end; k++) list[kept] = list[k], kept += adjacent(v, list[kept]);
        end = kept;
      }
    first = rest;
  }
  return size;
}
static void swap_1_k(Set &clique) {
  const Set all = everyone();
  Set free(words), tight(words);
  std::unique_ptr<int[]> lists(new int[2 * n]);
  int *swap = lists.get(), *entering = swap + n;
  for (;;) {
    for (int w = 0; w < words; w++) free[w] = all[w] & ~clique[w], tight[w] = 0;
    each_of(clique, [&](int u) {
      const Word *r = row(u);
      for (int w = 0, end = words; w < end; w++)
        tight[w] = (tight[w] & r[w]) | (free[w] & ~r[w]), free[w] &= r[w];
    });
    int leaving = -1, best = 1, tight_count = count_common(tight.data(), tight.data());
    each_of(clique, [&](int u) {
      const Word *r = row(u);
      if (tight_count - count_common(tight.data(), r) <= best) return;
      int size = 0;
      each([&](int w) { return tight[w] & ~r[w]; }, [&](int v) { swap[size++] = v; });
      size = quasi_exact(swap, size);
      if (size > best) leaving = u, best = size, std::swap(swap, entering);
    });
    if (leaving >= 0) {
      clique[leaving >> 6] &= ~bit(leaving);
      for (int i = 0; i < best; i++) clique[entering[i] >> 6] |= bit(entering[i]);
    } else if (count_common(free.data(), free.data())) {
      complete(clique);
    } else {
      return;
    }
  }
}

// As in mcpls: the fastest of three batches of at least 200 microseconds.
static void measure(const char *name, Set (*construct)(), bool search) {
  using Clock = std::chrono::steady_clock;
  Set clique;
  double fastest = 1e9;
  for (long times = 1, batches = 0; batches < 3;) {
    auto start = Clock::now();
    for (long i = 0; i < times; i++) {
      clique = construct();
      if (search) swap_1_k(clique);
    }
    double elapsed = std::chrono::duration<double>(Clock::now() - start).count();
    if (elapsed < 200e-6) times *= 2;
    else fastest = std::min(fastest, elapsed / times), batches++;
  }
  printf("%s%s %.4e", search ? "LS_1_k_" : "", name, fastest);
  each_of(clique, [](int v) { printf(" %d", v); });
  printf("\n");
}

int main(int argc, char **argv) {
  if (argc != 3) return 2;
  n = atoi(argv[2]);
  words = (n + 63) / 64;
  const size_t cells = size_t(n) * words, page = 1 << 21, bytes = (8 * cells / page + 1) * page;
  matrix = static_cast<Word *>(aligned_alloc(page, bytes));
#ifdef MADV_HUGEPAGE
  madvise(matrix, bytes, MADV_HUGEPAGE);  // NumPy asks for huge pages too
#endif
  FILE *file = fopen(argv[1], "rb");
  if (!file || fread(matrix, 8, cells, file) != cells) return 2;
  build_table();
  for (bool search : {false, true}) {
    measure("FV_BIO", fv_bio, search);
    measure("SD_WON", sd_won, search);
    measure("SD_ext_WON", sd_ext_won, search);
    measure("LD_BIO", ld_bio, search);
    measure("LD_BIN", ld_bin, search);
  }
}
