"""Starts the Jupyter kernel: `python -m pq_kernel -f CONNECTION_FILE`."""

from ipykernel.kernelapp import IPKernelApp

from pq_kernel.kernel import ProtoQuipperKernel

if __name__ == "__main__":
    IPKernelApp.launch_instance(kernel_class=ProtoQuipperKernel)
