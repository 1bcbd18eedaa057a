"""Starts the Jupyter kernel: `python -m pq_kernel -f CONNECTION_FILE`.

The imports are inside `starting_up`, which makes them quicker.
"""

from pq_kernel.host.start_up import starting_up


def main() -> None:
    with starting_up():
        from ipykernel.kernelapp import IPKernelApp

        from pq_kernel.kernel import ProtoQuipperKernel

        # With the kernelspec's -P, this keeps a student's `random.py` beside the notebook from being imported.
        application = IPKernelApp.instance(kernel_class=ProtoQuipperKernel, ignore_cwd=True)
        application.initialize()
    application.start()


if __name__ == "__main__":
    main()
