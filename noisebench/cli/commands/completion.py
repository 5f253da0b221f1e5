"""`noisebench completion`: prints a shell's script for completion by Tab."""

import click


@click.command()
@click.argument("shell", type=click.Choice(["bash", "zsh", "fish"]))
@click.pass_context
def command(ctx: click.Context, shell: str) -> None:
    """Print the script that makes Tab complete commands and options.

    \b
    bash, in ~/.bashrc:   eval "$(noisebench completion bash)"
    zsh, after compinit:  eval "$(noisebench completion zsh)"
    fish, in config.fish: noisebench completion fish | source
    """
    from click.shell_completion import get_completion_class

    completer = get_completion_class(shell)
    assert completer is not None
    click.echo(
        completer(ctx.find_root().command, {}, "noisebench", "_NOISEBENCH_COMPLETE").source()
    )
