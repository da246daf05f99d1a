// One Verilated CSM core behind a model of its DMA, as a C library for the driver. Time passes only
// inside these calls. Each instance is for one thread at a time.
#include <cstdint>
#include <memory>

#include "Vcsm_core.h"
#include "axi_dma.h"
#include "verilated.h"

namespace {

constexpr int kBusPatienceClocks = 10000;
constexpr int kDmaAccessClocks = 4;

// Registers and RAMs start with random bits, so that nothing can rely on their power-up values.
std::unique_ptr<VerilatedContext> RandomContext() {
  auto context = std::make_unique<VerilatedContext>();
  context->threads(1);
  context->randReset(2);
  context->randSeed(1);
  return context;
}

class System {
 public:
  System(uint8_t* memory, uint32_t address, uint32_t size) : dma(memory, address, size) {
    core_.s_axi_awvalid = core_.s_axi_wvalid = core_.s_axi_arvalid = 0;
    core_.s_axi_bready = core_.s_axi_rready = 0;
    core_.aresetn = 0;
    Run(16);
    core_.aresetn = 1;
    Run(4);
  }

  void Run(int count) {
    for (int i = 0; i < count; i++) Clock();
  }

  void RunUntilReply(int count) {
    do Clock();
    while (--count > 0 && dma.Receiving());
  }

  // The value, or -1 if the core gave no answer or an error response.
  int64_t ReadCore(uint32_t offset) {
    core_.s_axi_araddr = offset;
    core_.s_axi_arvalid = 1;
    for (int i = 0; i < kBusPatienceClocks; i++) {
      core_.s_axi_rready = !dma.Stalls();
      Settle();
      bool addressed = core_.s_axi_arready;
      bool answered = core_.s_axi_rvalid && core_.s_axi_rready;
      int64_t value = core_.s_axi_rresp == 0 ? int64_t{core_.s_axi_rdata} : -1;
      Rise();
      if (addressed) core_.s_axi_arvalid = 0;
      if (answered) return value;
    }
    return -1;
  }

  // 0, or -1 as for a read. Under stalls the address and the data come in either order.
  int WriteCore(uint32_t offset, uint32_t value) {
    bool address_due = true, data_due = true;
    core_.s_axi_awaddr = offset;
    core_.s_axi_wdata = value;
    core_.s_axi_wstrb = 0xf;
    for (int i = 0; i < kBusPatienceClocks; i++) {
      core_.s_axi_awvalid = address_due && (core_.s_axi_awvalid || !dma.Stalls());
      core_.s_axi_wvalid = data_due && (core_.s_axi_wvalid || !dma.Stalls());
      core_.s_axi_bready = !dma.Stalls();
      Settle();
      if (core_.s_axi_awvalid && core_.s_axi_awready) address_due = false;
      if (core_.s_axi_wvalid && core_.s_axi_wready) data_due = false;
      bool answered = core_.s_axi_bvalid && core_.s_axi_bready;
      bool okay = core_.s_axi_bresp == 0 && !core_.s_axi_awvalid && !core_.s_axi_wvalid;
      Rise();
      if (answered) return okay ? 0 : -1;
    }
    return -1;
  }

  AxiDma dma;
  int64_t clocks = 0;

 private:
  void Clock() {
    Settle();
    Rise();
  }

  void Settle() {
    core_.s_axis_tvalid = dma.Offer().valid;
    core_.s_axis_tlast = dma.Offer().last;
    core_.s_axis_tdata = dma.Offer().data;
    core_.m_axis_tready = dma.Ready();
    core_.aclk = 0;
    core_.eval();
  }

  void Rise() {
    dma.Clock(core_.s_axis_tready,
              {core_.m_axis_tvalid != 0, core_.m_axis_tlast != 0, core_.m_axis_tdata});
    core_.aclk = 1;
    core_.eval();
    clocks++;
  }

  std::unique_ptr<VerilatedContext> context_ = RandomContext();
  Vcsm_core core_{context_.get()};
};

}  // namespace

extern "C" {

System* csmCreate(uint8_t* memory, uint32_t address, uint32_t size) {
  return new System(memory, address, size);
}

void csmDestroy(System* system) { delete system; }

int64_t csmReadCore(System* system, uint32_t offset) { return system->ReadCore(offset); }

int csmWriteCore(System* system, uint32_t offset, uint32_t value) {
  return system->WriteCore(offset, value);
}

uint32_t csmReadDma(System* system, uint32_t offset) {
  system->Run(kDmaAccessClocks);
  return system->dma.Read(offset);
}

void csmWriteDma(System* system, uint32_t offset, uint32_t value) {
  system->Run(kDmaAccessClocks);
  system->dma.Write(offset, value);
}

// Runs for `clocks`, or less if the DMA is no longer waiting for a reply.
void csmRun(System* system, int clocks) { system->RunUntilReply(clocks); }

int64_t csmClocks(System* system) { return system->clocks; }

void csmSetStalls(System* system, uint32_t percent, uint32_t seed) {
  system->dma.SetStalls(percent, seed);
}

void csmInject(System* system, int fault, int jobs) {
  system->dma.Inject(static_cast<Fault>(fault), jobs);
}
}
