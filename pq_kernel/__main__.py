"""Starts the Jupyter kernel: `python -m pq_kernel -f CONNECTION_FILE`."""

from pq_kernel.frontend.starting import starting_up


def main() -> None:
    with starting_up():
        from ipykernel.kernelapp import IPKernelApp

        from pq_kernel.kernel import ProtoQuipperKernel

        application = IPKernelApp.instance(kernel_class=ProtoQuipperKernel)
        application.initialize()
    application.start()


if __name__ == "__main__":
    main()
